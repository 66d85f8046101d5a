package io.sigsift.cli.extract;

import io.sigsift.Content;
import io.sigsift.Kind;
import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Verdict;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Terminal;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the content of valid packets. A packet that is a whole object is written at once.
 * Segments, and the objects that manifests can list, wait in a temporary file until the run ends.
 */
public final class Extraction implements ResultSink, Closeable {
  private static final int PIECE_BYTES = 112;
  private static final int OBJECT_BYTES = 160;

  private final Folder folder;
  private final FileChannel spool;
  private final Map<String, Pieces> objects = new LinkedHashMap<>();
  private final Trees trees = new Trees();
  private final MessageDigest sha256 = OutputFile.newSha256();
  private final long mostBytes = Runtime.getRuntime().maxMemory() / 4;
  private long heldBytes;
  private @Nullable IOException failure;

  public Extraction(Path folder, Collection<Path> otherOutputs) throws IOException {
    this.folder = new Folder(folder, otherOutputs);
    this.spool =
        FileChannel.open(
            Files.createTempFile("sigsift", ".segments"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  /**
   * Which results must keep their packets. An accepted record is not valid, and an Interest has no
   * content.
   */
  public static boolean needsPacket(Result result) {
    return result.verdict() == Verdict.VALID
        && result.kind() != Kind.NDN_INTEREST
        && result.kind() != Kind.NDN_COMMAND;
  }

  /** A failure ends the extraction, but not the run. */
  @Override
  public void accept(Result result) {
    Content content = failure == null && needsPacket(result) ? result.content().orElse(null) : null;
    try {
      if (content != null && content.hash().isPresent()) {
        addToTrees(content.hash().orElseThrow(), content);
      }
      if (content == null || content.needsManifest() || content.parts().isPresent()) {
        return;
      }
      if (content.segment().isEmpty()) {
        folder.write(content.object(), out -> out.write(content.bytes()));
      } else {
        add(content);
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  /** Writes the objects that are whole, and warns of each of the others. */
  public void finish(Consumer<String> warnings) throws IOException {
    if (failure != null) {
      throw OutputFile.failure("--extract", failure);
    }
    for (Map.Entry<String, Pieces> object : objects.entrySet()) {
      String fault = object.getValue().fault();
      if (fault != null) {
        warnings.accept(Terminal.shorten(object.getKey()) + " is not extracted: " + fault);
      } else {
        folder.write(object.getKey(), out -> join(object.getValue(), out));
      }
    }
    for (Map.Entry<String, String> file : trees.files().entrySet()) {
      String fault = trees.claim(file.getKey());
      if (fault != null) {
        warnings.accept(Terminal.shorten(file.getValue()) + " is not extracted: " + fault);
      } else {
        folder.write(file.getValue(), out -> trees.join(file.getKey(), piece -> copy(piece, out)));
      }
    }
    if (trees.strays() > 0) {
      warnings.accept(
          "not extracted: "
              + SummaryText.plural(trees.strays(), "valid object")
              + " whose manifests have no valid record; give those as input too");
    }
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }

  private void add(Content content) throws IOException {
    heldBytes +=
        objects.containsKey(content.object()) ? 0 : OBJECT_BYTES + content.object().length();
    Pieces object = objects.computeIfAbsent(content.object(), first -> new Pieces());
    object.last = Math.max(object.last, content.lastSegment().orElse(-1));
    ByteBuffer bytes = ByteBuffer.wrap(content.bytes());
    ByteBuffer digest = ByteBuffer.wrap(sha256.digest(bytes.array()));
    Pieces.Piece piece =
        new Pieces.Piece(spool.position(), bytes.limit(), digest.getLong(), digest.getLong());
    Pieces.Piece earlier = object.segments.putIfAbsent(content.segment().orElseThrow(), piece);
    if (earlier != null) {
      object.conflicting |= !earlier.isCopyOf(piece);
      return;
    }
    hold(PIECE_BYTES, bytes);
  }

  private void addToTrees(String hash, Content content) throws IOException {
    if (trees.has(hash)) {
      return;
    }
    List<String> parts = content.parts().orElse(null);
    ByteBuffer bytes = ByteBuffer.wrap(parts != null ? new byte[0] : content.bytes());
    hold(
        parts != null
            ? trees.addManifest(hash, parts, content.needsManifest() ? null : content.object())
            : trees.addData(
                hash,
                new Pieces.Piece(spool.position(), bytes.limit(), 0, 0),
                content.needsManifest()),
        bytes);
  }

  /** Charges the memory for a piece, and spools its bytes. */
  private void hold(long weight, ByteBuffer bytes) throws IOException {
    heldBytes += weight;
    if (heldBytes > mostBytes) {
      objects.clear();
      trees.clear();
      throw new IOException(
          "too many segments to join; give Java more memory with JAVA_OPTS=-Xmx…");
    }
    while (bytes.hasRemaining()) {
      spool.write(bytes);
    }
  }

  private void join(Pieces object, OutputStream out) throws IOException {
    for (Pieces.Piece piece : object.segments.values()) {
      copy(piece, out);
    }
  }

  private void copy(Pieces.Piece piece, OutputStream out) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(piece.length());
    while (bytes.hasRemaining()) {
      if (spool.read(bytes, piece.offset() + bytes.position()) < 0) {
        throw new IOException("a temporary file was cut short");
      }
    }
    out.write(bytes.array());
  }
}
