package io.sigsift.dsse;

import io.sigsift.DsseVersion;
import io.sigsift.message.Judgement;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How an envelope's signature matched.
 *
 * @param version the encoding that was signed
 * @param buffer what holds the bytes that were verified, for a valid envelope only
 * @param from their start
 * @param to their end
 */
public record MatchedEnvelope(DsseVersion version, byte @Nullable [] buffer, int from, int to)
    implements Judgement.Detail {
  public byte @Nullable [] copyOfPayload() {
    return buffer == null ? null : Arrays.copyOfRange(buffer, from, to);
  }
}
