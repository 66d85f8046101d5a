package io.sigsift;

/** Which signed Interests can be replays of each other. */
public enum ReplayScope {
  /** Those of one key to one destination, so that forwarding is no replay. */
  RECEIVER,
  /** Those of one key, wherever they go. */
  GLOBAL,
  /** None. */
  OFF
}
