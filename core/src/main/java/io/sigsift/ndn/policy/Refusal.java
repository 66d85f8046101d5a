package io.sigsift.ndn.policy;

import java.io.IOException;

/** Why a policy cannot be honoured, and where in its file. */
final class Refusal extends IOException {
  Refusal(int line, String cause) {
    this("line " + line, cause);
  }

  Refusal(String place, String cause) {
    super(place + ": " + cause);
  }
}
