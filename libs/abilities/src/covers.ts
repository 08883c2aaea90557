import { implies } from './condition/implies.js';
import { LIMITS } from './core/limits.js';
import { type Ability, type AbilityDescriptor, normalizeAbility, normalizeAll } from './descriptor.js';

/**
 * Whether `held` allows at least all that `wanted` would allow or, for a negation, take away.
 * It errs towards false, and requires all of these:
 *
 * - A held descriptor has the same id, no lower power, and a null or equal target. Covering a negation takes power 999.
 * - `wanted` repeats or tightens each test in that descriptor's condition: `{ $lte: 5 }` covers `{ $lt: 3 }` and `4`.
 * - Each wanted field is in such a descriptor.
 * - No held negation overlaps the wanted target and fields, whatever its condition.
 *
 * Throws `AbilityError` for a bad descriptor.
 */
export function covers(held: readonly AbilityDescriptor[], wanted: AbilityDescriptor): boolean {
  const goal = normalizeAbility(wanted);
  const abilities = normalizeAll(held).filter((ability) => ability.id === goal.id);
  if (abilities.some((ability) => ability.negation && overlaps(ability, goal))) return false;

  // A negation denies at every power.
  const power = goal.negation ? LIMITS.power : goal.power;
  const sources = abilities.filter(
    (ability) =>
      !ability.negation &&
      ability.power >= power &&
      (ability.target === null || ability.target === goal.target) &&
      implies(goal.condition, ability.condition),
  );
  if (sources.some((source) => source.fields === null)) return true;
  return goal.fields?.every((field) => sources.some((source) => source.fields?.includes(field))) ?? false;
}

/** Conditions are taken to overlap: a subject whose field is a list meets both `{ a: 1 }` and `{ a: 2 }`. */
function overlaps(one: Ability, other: Ability): boolean {
  const targets = one.target === null || other.target === null || one.target === other.target;
  const fields = one.fields?.some((field) => other.fields?.includes(field) ?? true) ?? true;
  return targets && fields;
}
