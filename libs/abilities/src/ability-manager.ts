import { matcher } from './condition/match.js';
import { isRecord } from './condition/values.js';
import { type Ability, type AbilityDescriptor, normalizeAll } from './descriptor.js';

export interface VerifyOptions {
  /** The tenant acted on, by id. Null asks for every tenant. */
  target?: string | null;
  /** The least power that will do. */
  power?: number;
}

/** `ability` decided the answer, and `index` is its place in the constructor's list. Both are null if none applied. */
export type Explanation =
  { allowed: boolean; ability: Readonly<Ability>; index: number } | { allowed: false; ability: null; index: null };

interface Rule {
  ability: Ability;
  index: number;
  matches: ((subject: object) => boolean) | null;
}

/** Answers what the holder of some abilities may do. */
export class AbilityManager {
  readonly #rules = new Map<string, Rule[]>();

  /** Throws `AbilityError` for a bad descriptor, since skipping it could skip a negation. */
  constructor(descriptors: AbilityDescriptor | readonly AbilityDescriptor[] = []) {
    normalizeAll(descriptors).forEach((ability, index) => {
      const rules = this.#rules.get(ability.id) ?? [];
      rules.push({ ability, index, matches: ability.condition && matcher(ability.condition) });
      this.#rules.set(ability.id, rules);
    });
  }

  /** Whether the ability is held at all, whatever its condition and fields, and not negated outright. */
  has(id: string): boolean {
    const abilities = (this.#rules.get(id) ?? []).map((rule) => rule.ability);
    const negated = new Set(
      abilities.filter((each) => each.negation && !each.condition && !each.fields).map((each) => each.target),
    );
    return !negated.has(null) && abilities.some((each) => !each.negation && !negated.has(each.target));
  }

  /**
   * Whether one descriptor passes every check, and no negation does.
   * An argument left out skips its check. Null asks for every subject, field or target.
   */
  verify(id: string, subject?: object | null, field?: string | null, options?: VerifyOptions): boolean {
    return this.explain(id, subject, field, options).allowed;
  }

  /** Another name for `verify`. */
  can(id: string, subject?: object | null, field?: string | null, options?: VerifyOptions): boolean {
    return this.verify(id, subject, field, options);
  }

  /** `verify`, with the first negation that applied, or else the first descriptor that allowed. */
  explain(id: string, subject?: object | null, field?: string | null, options?: VerifyOptions): Explanation {
    const { target, power = 0 } = options ?? {};
    const applies = ({ ability, matches }: Rule): boolean => {
      // Asked about everything, a limited descriptor allows too little, but a limited negation still denies.
      const within = <T>(asked: T | null | undefined, test: (asked: T) => boolean) =>
        asked === undefined || (asked === null ? ability.negation : test(asked));
      const { fields } = ability;
      return (
        (ability.negation || ability.power >= power) &&
        (ability.target === null || within(target, (asked) => asked === ability.target)) &&
        (fields === null || within(field, (asked) => fields.includes(asked))) &&
        (matches === null || within(subject, (asked) => (isRecord(asked) ? matches(asked) : ability.negation)))
      );
    };
    const rules = this.#rules.get(id) ?? [];
    const decisive =
      rules.find((rule) => rule.ability.negation && applies(rule)) ??
      rules.find((rule) => !rule.ability.negation && applies(rule));
    if (!decisive) return { allowed: false, ability: null, index: null };
    return { allowed: !decisive.ability.negation, ability: decisive.ability, index: decisive.index };
  }
}
