package io.sigsift.message;

import java.io.Serializable;

/** Where something was seen. */
public record Sighting(String input, long frame) implements Serializable {
  @Override
  public String toString() {
    return input + " frame " + frame;
  }
}
