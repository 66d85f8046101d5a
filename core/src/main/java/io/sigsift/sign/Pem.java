package io.sigsift.sign;

import io.sigsift.capture.Armour;

/** Keys and certificates as text. */
public final class Pem {
  private Pem() {}

  /**
   * Returns base64 between BEGIN and END lines.
   *
   * @param label such as {@code PUBLIC KEY}; if it is empty there are no such lines, which is how
   *     ndnsec saves a certificate
   */
  public static String encode(String label, byte[] bytes) {
    return Armour.write(label, bytes);
  }
}
