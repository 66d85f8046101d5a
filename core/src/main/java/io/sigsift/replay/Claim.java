package io.sigsift.replay;

import io.sigsift.message.Endpoint;
import io.sigsift.message.Freshness;
import io.sigsift.message.Message;
import io.sigsift.message.Sighting;
import java.io.Serializable;

/**
 * A valid signed Interest's claim to be fresh.
 *
 * @param fields what it carries
 * @param receiver where it went
 * @param clockMillis when
 * @param transmission equal for the copies that several interfaces show, or 0
 * @param seen its place in the input
 */
public record Claim(
    Freshness fields, Endpoint receiver, long clockMillis, long transmission, Sighting seen)
    implements Serializable {
  public static Claim of(Freshness fields, Message message) {
    return new Claim(
        fields,
        message.destination(),
        message.clockMillis(),
        message.transmission(),
        new Sighting(message.input(), message.frame()));
  }
}
