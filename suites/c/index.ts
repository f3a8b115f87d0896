/** Traces as C tests. */
export { exportC } from './export';
export { whyNotInC } from './limits';
export { supportFiles } from './support';
