package io.sigsift.capture;

import io.sigsift.ledger.Limits;
import java.io.IOException;
import java.util.Base64;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds base64 in text: between PEM lines, or bare as {@code ndnsec} writes it. Other lines are
 * prose.
 */
public final class Armour {
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 .#-]{1,60}?)-----");
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]*+={0,2}");

  /** A shorter line that is not part of a block is taken for a word. */
  private static final int SHORTEST_BARE_LINE = 40;

  private static final int MAX_CHARACTERS = 2 * Limits.PACKET_BYTES;

  /**
   * One run of base64.
   *
   * @param label what its PEM line calls it; empty if it is bare
   * @param bytes what it decodes to; empty if it does not decode
   */
  public record Block(String label, byte[] bytes) {}

  private final Consumer<Block> blocks;
  private final Consumer<String> prose;
  private final Predicate<String> startsBlock;
  private final StringBuilder base64 = new StringBuilder();
  private String label = "";

  /** {@code startsBlock} says whether a short line of base64 is more than a word. */
  Armour(Consumer<Block> blocks, Consumer<String> prose, Predicate<String> startsBlock) {
    this.blocks = blocks;
    this.prose = prose;
    this.startsBlock = startsBlock;
  }

  public static void read(String text, Consumer<Block> blocks) throws IOException {
    Armour armour = new Armour(blocks, line -> {}, word -> false);
    for (String line : text.replace("\ufeff", "").replace("\u001a", "").lines().toList()) {
      armour.line(line.strip());
    }
    armour.endBlock();
  }

  /** A PEM block, with lines of 64 characters; bare if the label is empty. */
  public static String write(String label, byte[] bytes) {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes) + "\n";
    return label.isEmpty()
        ? body
        : "-----BEGIN " + label + "-----\n" + body + "-----END " + label + "-----\n";
  }

  boolean isInBlock() {
    return !base64.isEmpty() || !label.isEmpty();
  }

  /** Takes a line without spaces at its ends. */
  void line(String line) throws IOException {
    if (line.length() + base64.length() > MAX_CHARACTERS) {
      throw new IOException(
          "a line or base64 block is longer than " + (MAX_CHARACTERS >> 20) + " MiB");
    }
    // A block may have lost its line ends, or run on into the next.
    Matcher begin = BEGIN.matcher(line);
    int at = 0;
    while (begin.find()) {
      part(line.substring(at, begin.start()).strip());
      endBlock();
      label = begin.group(1);
      at = begin.end();
    }
    part(line.substring(at).strip());
  }

  private void part(String text) {
    if (!label.isEmpty()) {
      int end = text.indexOf("-----END");
      if (end >= 0 || text.indexOf(':') < 0) {
        base64.append(
            (end < 0 ? text : text.substring(0, end)).replace("\\n", "").replaceAll("\\s", ""));
      } else {
        prose.accept(text);
      }
      if (end >= 0) {
        endBlock();
        prose.accept(text.substring(end));
      }
    } else if (BASE64.matcher(text).matches()
        && (!base64.isEmpty() || text.length() >= SHORTEST_BARE_LINE || startsBlock.test(text))) {
      base64.append(text);
      if (text.endsWith("=") && base64.length() % 4 == 0) {
        endBlock();
      }
    } else {
      endBlock();
      prose.accept(text);
    }
  }

  void endBlock() {
    if (isInBlock()) {
      byte[] bytes;
      try {
        bytes = Base64.getDecoder().decode(base64.toString());
      } catch (IllegalArgumentException e) {
        bytes = new byte[0];
      }
      blocks.accept(new Block(label, bytes));
    }
    base64.setLength(0);
    label = "";
  }
}
