/** Traces as C tests. */
export { exportC, suiteTestC } from './export';
export { whyNotInC } from './limits';
export { supportFiles } from './support';
