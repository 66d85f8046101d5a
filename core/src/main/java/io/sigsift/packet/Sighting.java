package io.sigsift.packet;

/** Where something was seen. */
public record Sighting(String input, long frame) {
  @Override
  public String toString() {
    return input + " frame " + frame;
  }
}
