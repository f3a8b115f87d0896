// The bad change: "a child that is exiting will drop its link anyway, so setpgid need not look at it".
// If the parent changes group while the child exits, the child drops a link that was never counted.
import { defineModel, isAlive } from 'exitspec';
import kernel, { countingRules } from './kernel';

export default defineModel({ ...kernel, name: 'bsd-skip-exiting', rules: countingRules(isAlive) });
