package io.sigsift.sigstore;

import io.sigsift.Reason;
import io.sigsift.keyless.JsonValue;
import io.sigsift.keyless.Signatures;
import io.sigsift.keyless.X509;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A certificate or timestamp authority of a trusted root. Threads share it. */
final class Authority {
  private final String uri;
  private final List<X509> chain = new ArrayList<>();
  private final Period period;

  /** From this place up, each certificate is signed by the next. It is found once, on first use. */
  private volatile int soundFrom = -1;

  Authority(JsonValue authority) throws IOException {
    for (JsonValue certificate : authority.get("certChain", "certificates").list()) {
      chain.add(X509.parse(certificate.get("rawBytes").bytes()));
    }
    if (chain.isEmpty()) {
      throw new IOException("an authority has no certificates");
    }
    chain.forEach(certificate -> certificate.key().vouchedFor = true);
    uri = authority.get("uri").textOr("");
    period = Period.read(authority.get("validFor"));
  }

  /** The root comes last. */
  List<X509> chain() {
    return chain;
  }

  /**
   * Why the certificate at this place is not trusted at one of these times; null if it is at all.
   */
  @Nullable Refusal whyNot(int place, List<Long> times, Signatures signatures) {
    try {
      for (X509 certificate : chain.subList(place, chain.size())) {
        Refusal.ifDistrusted(certificate.key(), signatures);
      }
      Refusal.unless(
          place >= soundFrom(signatures),
          Reason.BAD_CERTIFICATE,
          "the trusted root's own chain for it is broken");
      for (long time : times) {
        Refusal.unless(
            period.holds(time),
            Reason.AUTHORITY_NOT_IN_USE,
            "the signing time lies outside the authority's validFor");
        for (X509 certificate : chain.subList(place, chain.size())) {
          Refusal.unless(
              certificate.whyNotInDate(time) == null,
              Reason.AUTHORITY_NOT_IN_USE,
              "a certificate of the authority is not in date at the signing time");
        }
      }
      return null;
    } catch (Refusal refusal) {
      return refusal;
    }
  }

  @Override
  public String toString() {
    return uri.isEmpty() ? chain.get(0).toString() : uri;
  }

  private int soundFrom(Signatures signatures) {
    if (soundFrom < 0) {
      int place = chain.size() - 1;
      while (place > 0
          && chain.get(place).pathLength() >= 0
          && chain.get(place - 1).isSignedBy(chain.get(place), signatures.certain())) {
        place--;
      }
      soundFrom = place;
    }
    return soundFrom;
  }
}
