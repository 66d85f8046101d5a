package io.sigsift.sigstore;

import io.sigsift.keyless.JsonValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * One Sigstore trusted root.
 *
 * @param label its file
 * @param logs the transparency logs (Rekor)
 * @param authorities the certificate authorities (Fulcio)
 * @param transparencyLogs the certificate-transparency logs
 * @param timestampAuthorities those of RFC 3161
 */
record TrustedRoot(
    String label,
    List<Log> logs,
    List<Authority> authorities,
    List<Log> transparencyLogs,
    List<Authority> timestampAuthorities) {
  private static final String MEDIA_TYPE = "application/vnd.dev.sigstore.trustedroot";

  static TrustedRoot read(String label, JsonValue root) throws IOException {
    if (!root.get("mediaType").textOr("").startsWith(MEDIA_TYPE)) {
      throw new IOException("every value in the file must have the mediaType " + MEDIA_TYPE);
    }
    TrustedRoot read =
        new TrustedRoot(
            label,
            logsOf(root.get("tlogs")),
            authoritiesOf(root.get("certificateAuthorities")),
            logsOf(root.get("ctlogs")),
            authoritiesOf(root.get("timestampAuthorities")));
    if (read.authorities.isEmpty()) {
      throw new IOException("it lists no certificateAuthorities");
    }
    return read;
  }

  private static List<Log> logsOf(JsonValue list) throws IOException {
    List<Log> logs = new ArrayList<>();
    for (JsonValue log : list.list()) {
      logs.add(Log.read(log));
    }
    return List.copyOf(logs);
  }

  private static List<Authority> authoritiesOf(JsonValue list) throws IOException {
    List<Authority> authorities = new ArrayList<>();
    for (JsonValue authority : list.list()) {
      authorities.add(new Authority(authority));
    }
    return List.copyOf(authorities);
  }
}
