/** Goes all the way through a journey in time, and gives its result. */
export function finish(journey) {
  for (;;) {
    const { done, value } = journey.next();
    if (done) return value;
  }
}
