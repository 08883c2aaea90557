import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { PasswordCheck } from '#application/session/password-check';
import { Cookies } from '../browser/cookies.js';

const MAX_PEOPLE = 5;
const LIFETIME_SECONDS = 365 * 24 * 3600;

/** Marks a browser that a person has signed in on, where a stranger's wrong guesses do not count against them. */
@Injectable()
export class DeviceCookie {
  constructor(
    private readonly cookies: Cookies,
    private readonly passwords: PasswordCheck,
  ) {}

  tokens(request: FastifyRequest): string[] {
    const tokens = this.cookies.get(request, 'device')?.split('!', MAX_PEOPLE) ?? [];
    return tokens.filter((token) => /^[\w.~-]{1,200}$/.test(token));
  }

  remember(request: FastifyRequest, reply: FastifyReply, userId: string): void {
    const others = this.tokens(request).filter((token) => !this.passwords.ownsDevice(userId, token));
    const tokens = [this.passwords.rememberDevice(userId), ...others].slice(0, MAX_PEOPLE);
    this.cookies.set(reply, 'device', tokens.join('!'), LIFETIME_SECONDS);
  }
}
