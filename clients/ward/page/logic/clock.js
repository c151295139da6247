let asleepMs = 0;
let lastWallLead = Date.now() - performance.now();

/** Milliseconds that never go back and, unlike performance.now(), count a tablet's sleep. */
export function now() {
  const running = performance.now();
  const wallLead = Date.now() - running;
  if (wallLead - lastWallLead > 1000) asleepMs += wallLead - lastWallLead;
  lastWallLead = wallLead;
  return running + asleepMs;
}
