// The questions come in the order in which the state moves, so a child that ends between them is still found.
import { kernelWith, readState } from './kernel';

export default kernelWith('false-echild-fixed', {
  examine(child) {
    if (readState(child) === 'running') return 'running';
    return readState(child) === 'zombie' ? 'zombie' : 'free';
  },
});
