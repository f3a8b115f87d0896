// The fix: a child counts until the step in which it drops its link. Only a zombie can be skipped.
import { defineModel } from 'exitspec';
import kernel, { countingRules } from './kernel';

export default defineModel({
  ...kernel,
  name: 'bsd-skip-exiting-fixed',
  rules: countingRules((child) => child.life !== 'zombie'),
});
