/** The profiles, by name. */
import type { Layer } from '../layer';
import { findNamed } from '../suggest';
import { linux } from './linux';

/** The specification as it stands. */
export const posix: Layer = { name: 'posix', kind: 'profile' };

export const profiles: readonly Layer[] = [posix, linux];

export function findProfile(name: string): Layer {
  return findNamed('profile', name, profiles, (profile) => profile.name);
}
