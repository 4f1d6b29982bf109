// `isQuiet()` tells whether the page has finished reacting to the last press.
// A slider or a grid holds back its value on a short timer, so the page is busy for as long as one is pending.
(() => {
  const LONGEST_DEBOUNCE = 300; // milliseconds
  const LONGEST_CHAIN = 3; // a timer that keeps setting another is an animation, and never ends
  const pending = new Set();
  const { setTimeout: start, clearTimeout: cancel } = window;
  let chain = 0;

  window.setTimeout = (action, delay = 0, ...values) => {
    if (typeof action !== "function") return start(action, delay, ...values);
    const length = chain + 1;
    const timer = start(() => {
      pending.delete(timer);
      chain = length;
      try {
        action(...values);
      } finally {
        chain = 0;
      }
    }, delay);
    if (delay <= LONGEST_DEBOUNCE && length <= LONGEST_CHAIN) pending.add(timer);
    return timer;
  };

  window.clearTimeout = (timer) => {
    pending.delete(timer);
    cancel(timer);
  };

  // Work that React has queued shows within a frame, so the page must be idle at three looks in a row.
  let idleLooks = 0;
  window.isQuiet = () => {
    const idle = pending.size === 0 && document.querySelector('[data-test-script-state="notRunning"]');
    idleLooks = idle ? idleLooks + 1 : 0;
    if (idleLooks < 3) return false;
    idleLooks = 0;
    return true;
  };
})();
