package io.sigsift.sigstore;

import io.sigsift.keyless.Bundle;
import io.sigsift.keyless.JsonValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * What a bundle offers, read but not yet believed.
 *
 * @param needsPromise whether it is of version 0.1, whose entries need a signed timestamp and no
 *     proof
 * @param entries its log entries
 * @param timestamps those of RFC 3161
 */
record Evidence(boolean needsPromise, List<LogEntry> entries, List<Timestamp> timestamps) {
  /** Of each sort. Every one costs a signature check. */
  private static final int MOST = 32;

  private static final String TYPE = "application/vnd.dev.sigstore.bundle";
  private static final Map<String, Integer> MINOR_VERSIONS =
      Map.of(
          TYPE + "+json;version=0.1",
          1,
          TYPE + "+json;version=0.2",
          2,
          TYPE + "+json;version=0.3",
          3,
          TYPE + ".v0.3+json",
          3);

  static Evidence read(Bundle bundle) throws IOException {
    JsonValue material = bundle.material();
    String type = bundle.mediaType();
    Integer version = type == null ? Integer.valueOf(3) : MINOR_VERSIONS.get(type);
    if (version == null) {
      throw new IOException("its mediaType is not that of a bundle of version 0.1, 0.2 or 0.3");
    }
    List<JsonValue> chain = material.get("x509CertificateChain", "certificates").list();
    if (version == 3 && !chain.isEmpty()) {
      throw new IOException("a keyless bundle of version 0.3 has one certificate, and no chain");
    }

    List<LogEntry> entries = new ArrayList<>();
    for (JsonValue value :
        bounded(material.get(type == null ? "transparency_entries" : "tlogEntries"))) {
      LogEntry entry = LogEntry.read(value);
      requireNew(entries.stream().noneMatch(entry::repeats));
      entries.add(entry);
    }
    List<Timestamp> timestamps = new ArrayList<>();
    List<byte[]> responses = new ArrayList<>();
    for (JsonValue value :
        bounded(material.get("timestampVerificationData", "rfc3161Timestamps"))) {
      byte[] response = value.get("signedTimestamp").bytes();
      requireNew(responses.stream().noneMatch(earlier -> Arrays.equals(earlier, response)));
      responses.add(response);
      timestamps.add(Timestamp.read(response));
    }
    return new Evidence(version == 1, entries, timestamps);
  }

  private static List<JsonValue> bounded(JsonValue list) throws IOException {
    if (list.list().size() > MOST) {
      throw new IOException("it has more than " + MOST + " log entries or timestamps");
    }
    return list.list();
  }

  private static void requireNew(boolean isNew) throws IOException {
    if (!isNew) {
      throw new IOException("a log entry or timestamp is given twice");
    }
  }
}
