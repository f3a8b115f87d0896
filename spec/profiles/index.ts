import type { Layer } from '../layer';
import { unknownName } from '../suggest';
import { linux } from './linux';

/** The specification as it stands. */
export const posix: Layer = { name: 'posix' };

export const profiles: readonly Layer[] = [posix, linux];

export function findProfile(name: string): Layer {
  const found = profiles.find((profile) => profile.name === name);
  if (found === undefined)
    throw unknownName(
      'profile',
      name,
      profiles.map((profile) => profile.name),
    );
  return found;
}
