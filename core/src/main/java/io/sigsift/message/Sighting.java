package io.sigsift.message;

import java.io.Serializable;

/** Where something was seen; the frame is 0 in what has none. */
public record Sighting(String input, long frame) implements Serializable {
  @Override
  public String toString() {
    return frame == 0 ? input : input + " frame " + frame;
  }
}
