package io.sigsift.sigstore;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.keyless.JsonValue;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a transparency log, as a bundle gives it.
 *
 * @param logId the log that it claims to be in
 * @param index its number, which in Rekor 1 is not the proof's
 * @param kind the sort of body
 * @param version the version of that sort
 * @param integratedSeconds when it was logged, which counts only under a promise
 * @param body the bytes that were logged
 * @param promise the signed entry timestamp
 * @param proof the inclusion proof
 */
record LogEntry(
    byte[] logId,
    long index,
    String kind,
    String version,
    long integratedSeconds,
    byte[] body,
    byte @Nullable [] promise,
    @Nullable InclusionProof proof) {
  /** The last second of the year 9999. */
  private static final long LATEST_SECONDS = 253_402_300_799L;

  private static final byte[] PROMISE_START = "{\"body\":\"".getBytes(US_ASCII);

  static LogEntry read(JsonValue entry) throws IOException {
    JsonValue promise = entry.get("inclusionPromise");
    JsonValue proof = entry.get("inclusionProof");
    long seconds = entry.get("integratedTime").number();
    if (seconds > LATEST_SECONDS) {
      throw new IOException("'integratedTime' is out of range");
    }
    return new LogEntry(
        entry.get("logId", "keyId").bytes(),
        entry.get("logIndex").number(),
        entry.get("kindVersion", "kind").text(),
        entry.get("kindVersion", "version").text(),
        seconds,
        entry.get("canonicalizedBody").bytes(),
        promise.isAbsent() ? null : promise.get("signedEntryTimestamp").bytes(),
        proof.isAbsent() ? null : InclusionProof.read(proof));
  }

  boolean isFrom(Log log) {
    return Arrays.equals(logId, log.id());
  }

  boolean repeats(LogEntry other) {
    return Arrays.equals(logId, other.logId) && Arrays.equals(body, other.body);
  }

  long integratedMillis() {
    return 1000 * integratedSeconds;
  }

  /** What the log signs in its promise. */
  byte[] promised() {
    byte[] encoded = Base64.getEncoder().encode(body);
    byte[] rest =
        ("\",\"integratedTime\":"
                + integratedSeconds
                + ",\"logID\":\""
                + HexFormat.of().formatHex(logId)
                + "\",\"logIndex\":"
                + index
                + "}")
            .getBytes(US_ASCII);
    return ByteBuffer.allocate(PROMISE_START.length + encoded.length + rest.length)
        .put(PROMISE_START)
        .put(encoded)
        .put(rest)
        .array();
  }
}
