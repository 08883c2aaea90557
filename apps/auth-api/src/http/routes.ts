import type { Type } from '@nestjs/common';

/** What one subject adds to the HTTP app. Its providers can be injected in any other. */
export interface Routes {
  readonly controllers: readonly Type[];
  readonly providers?: readonly Type[];
}
