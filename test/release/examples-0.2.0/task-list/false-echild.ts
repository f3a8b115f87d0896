// Two questions, and a look at the state for each. A child that ends between them is "running" to the first and
// "zombie" to the second, so it is neither reaped nor waited for, and wait gives ECHILD.
import { kernelWith, readState } from './kernel';

export default kernelWith('false-echild', {
  examine(child) {
    if (readState(child) === 'zombie') return 'zombie';
    return readState(child) === 'running' ? 'running' : 'free';
  },
});
