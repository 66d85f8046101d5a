package io.sigsift.keyfile;

import io.sigsift.ndn.packet.Certificates;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.wire.Name;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The certificates in ndnsec's {@code pib.db}. */
public final class Pib {
  private static final int DATA_COLUMN = 3;
  private static final int DEFAULT_COLUMN = 4;
  private static final int MOST_LISTED = 10;

  private record Entry(Name name, byte[] certificate, boolean isDefault) {
    boolean belongsTo(Name wanted) {
      return name.equals(wanted) || name.withoutLast(2).equals(wanted) || identity().equals(wanted);
    }

    Name identity() {
      return name.withoutLast(4);
    }
  }

  private final List<Entry> entries = new ArrayList<>();

  private Pib() {}

  public static boolean isOne(byte[] bytes) {
    return SqliteFile.isOne(bytes);
  }

  /** The bytes are those of the file, if there is one. */
  public static Pib read(byte[] bytes, @Nullable Path file) throws IOException {
    for (String suffix : List.of("-wal", "-journal")) {
      if (file != null && new File(file + suffix).length() > 0) {
        throw new IOException(
            "a change to it is not finished ("
                + file.getFileName()
                + suffix
                + " is there); try again when ndnsec has ended");
      }
    }
    List<List<byte[]>> rows = SqliteFile.rowsOf(bytes, "certificates");
    if (rows == null) {
      throw new IOException("an SQLite database, but not ndnsec's pib.db");
    }
    Pib pib = new Pib();
    for (List<byte[]> row : rows) {
      NdnPacket packet = new NdnPacket();
      byte[] data = row.size() > DEFAULT_COLUMN ? row.get(DATA_COLUMN) : new byte[0];
      if (packet.decode(data, 0, data.length) != null || !Certificates.isCertificate(packet)) {
        throw new IOException("a certificate in this pib.db is damaged");
      }
      pib.entries.add(new Entry(packet.wholeName(), data, row.get(DEFAULT_COLUMN).length > 0));
    }
    pib.entries.sort(Comparator.comparing(entry -> !entry.isDefault()));
    return pib;
  }

  /** Back to back, each key's default one before its others. */
  public byte[] certificates() {
    return joined(entries);
  }

  /** Those of an identity, a key or one certificate. To trust them all is never what is meant. */
  byte[] certificatesOf(@Nullable String uri) throws IOException {
    Name wanted = uri == null ? null : Name.parse(uri);
    List<Entry> chosen =
        entries.stream().filter(entry -> wanted != null && entry.belongsTo(wanted)).toList();
    if (chosen.isEmpty()) {
      List<String> held =
          entries.stream().map(entry -> entry.identity().toString()).distinct().sorted().toList();
      throw new IOException(
          (uri == null
                  ? "this is ndnsec's pib.db; give what 'ndnsec cert-dump -i IDENTITY' writes. Only"
                      + " --trust can pick one itself, as IDENTITY=PATH"
                  : "it has no identity or key " + uri)
              + ". It holds "
              + (held.isEmpty()
                  ? "none"
                  : String.join(", ", held.subList(0, Math.min(held.size(), MOST_LISTED))))
              + (held.size() > MOST_LISTED ? " and more" : ""));
    }
    return joined(chosen);
  }

  private static byte[] joined(List<Entry> chosen) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    chosen.forEach(entry -> all.writeBytes(entry.certificate()));
    return all.toByteArray();
  }
}
