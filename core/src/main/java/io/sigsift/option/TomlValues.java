package io.sigsift.option;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.SavedText;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseOptions;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** The values of a TOML file, as text, each with its line. */
public final class TomlValues {
  /**
   * One key.
   *
   * @param name the key
   * @param line where it stands
   * @param isList whether its values stand in brackets
   * @param values its values
   * @param table the keys under it, if it is a table
   */
  public record Key(
      String name, int line, boolean isList, List<Value> values, @Nullable List<Key> table) {}

  /** One value; {@code isBoolean} if it is true or false without quotes. */
  public record Value(String text, boolean isBoolean, int line) {}

  public static final String MISPLACED_TABLE =
      "is a table, but options stand at the top of the file, under [signer.NAME] for a keyless"
          + " signer, or under [link.NAME] for the guard";

  private static final String BACKSLASH =
      "; within double quotes a backslash is an escape, so write / or use single quotes";

  private TomlValues() {}

  /** Each IllegalArgumentException names the file, the line and the cause. */
  public static List<Key> read(String label, byte[] bytes) throws IOException {
    String text = SavedText.decode(bytes, 0, bytes.length);
    if (!SavedText.isText(text)) {
      throw new IOException("not text, so no configuration");
    }
    try {
      // tomlj is an automatic module, which jlink would refuse if this module required it.
      TomlValues.class.getModule().addReads(Class.forName("org.tomlj.Toml").getModule());
    } catch (ClassNotFoundException e) {
      throw new IOException("this program was built without org.tomlj:tomlj", e);
    }
    return Parser.keysOf(label, text);
  }

  /** Apart, so that the library is linked only once it is known to be there. */
  private static final class Parser {
    static List<Key> keysOf(String label, String text) {
      TomlParseResult toml = Toml.parse(text, TomlParseOptions.sourceless());
      if (toml.hasErrors()) {
        TomlParseError first = toml.errors().get(0);
        throw new IllegalArgumentException(
            label
                + ":"
                + lineOf(first.position())
                + ": not TOML: "
                + first.getMessage()
                + (String.valueOf(first.getMessage()).contains("escape") ? BACKSLASH : ""));
      }
      return keysOf(label, toml);
    }

    private static List<Key> keysOf(String label, TomlTable toml) {
      List<Key> keys = new ArrayList<>();
      for (String name : toml.keySet()) {
        Object value = requireNonNull(toml.get(List.of(name)));
        int line = lineOf(toml.inputPositionOf(List.of(name)));
        List<Value> values = new ArrayList<>();
        if (value instanceof TomlArray list) {
          for (int i = 0; i < list.size(); i++) {
            values.add(valueOf(label, name, list.get(i), lineOf(list.inputPositionOf(i))));
          }
        } else if (!(value instanceof TomlTable)) {
          values.add(valueOf(label, name, value, line));
        }
        List<Key> table = value instanceof TomlTable inner ? keysOf(label, inner) : null;
        keys.add(new Key(name, line, value instanceof TomlArray, values, table));
      }
      keys.sort(Comparator.comparingInt(Key::line));
      return keys;
    }

    private static Value valueOf(String label, String name, Object value, int line) {
      String text = value instanceof Double number ? plain(number) : value.toString();
      String fault =
          value instanceof TomlTable
              ? MISPLACED_TABLE
              : value instanceof TomlArray
                  ? "holds a list within a list"
                  : SavedText.isMangled(text)
                      ? "has a value that is not UTF-8"
                      : hasControl(text)
                          ? "has a value with a control character" + BACKSLASH
                          : null;
      if (fault != null) {
        throw new IllegalArgumentException(label + ":" + line + ": '" + name + "' " + fault);
      }
      return new Value(text, value instanceof Boolean, line);
    }

    private static boolean hasControl(String text) {
      for (int i = 0; i < text.length(); i++) {
        if (text.charAt(i) < ' ') {
          return true;
        }
      }
      return false;
    }

    private static String plain(double number) {
      return Double.isFinite(number) ? BigDecimal.valueOf(number).toPlainString() : "" + number;
    }

    private static int lineOf(@Nullable TomlPosition position) {
      return position == null ? 1 : position.line();
    }
  }
}
