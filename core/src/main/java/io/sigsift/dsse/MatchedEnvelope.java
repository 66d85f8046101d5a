package io.sigsift.dsse;

import io.sigsift.DsseVersion;
import io.sigsift.keyless.Keyless;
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
 * @param signer whom its certificate names, if it was judged under a trusted root
 */
public record MatchedEnvelope(
    DsseVersion version,
    byte @Nullable [] buffer,
    int from,
    int to,
    Keyless.@Nullable Signer signer)
    implements Judgement.Detail {
  @Override
  public boolean namesSigner() {
    return signer != null;
  }

  public byte @Nullable [] copyOfPayload() {
    return buffer == null ? null : Arrays.copyOfRange(buffer, from, to);
  }
}
