package io.sigsift.format;

import io.sigsift.message.Judgement;

/**
 * Gives one format's packets their verdicts, replay rules apart. One worker owns it. The two steps
 * let the signature checks of a whole batch reach the engine together.
 */
public interface Judge {
  /** Decodes a packet, and either decides it or queues its signature check. */
  void begin(Judgement judgement);

  /** Decides the packets that waited, once their checks have run. */
  void finish();
}
