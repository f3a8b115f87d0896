/** Traces as C tests. */
export { exportC, suiteTestC, type About } from './export';
export { whyNotInC } from './limits';
export { supportFiles } from './support';
