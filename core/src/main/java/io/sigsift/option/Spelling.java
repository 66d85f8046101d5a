package io.sigsift.option;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Guesses which word was meant by a mistyped one. */
public final class Spelling {
  private static final int LONGEST_WORD = 64;

  private Spelling() {}

  /** The choice that is a slip or two away, or that alone starts with the word; null if none is. */
  public static @Nullable String closest(String word, Collection<String> choices) {
    String typed = word.toLowerCase(Locale.ROOT);
    String best = null;
    int fewest = typed.length() > LONGEST_WORD ? 0 : typed.length() <= 4 ? 2 : 3;
    for (String choice : choices) {
      int slips = slips(typed.substring(0, Math.min(typed.length(), LONGEST_WORD)), choice);
      if (slips < fewest) {
        best = choice;
        fewest = slips;
      }
    }
    List<String> longer = choices.stream().filter(choice -> choice.startsWith(typed)).toList();
    return best == null && typed.length() >= 3 && longer.size() == 1 ? longer.get(0) : best;
  }

  /** The end of an error message: a question, or nothing. */
  public static String hint(String word, Collection<String> choices) {
    String meant = closest(word, choices);
    return meant == null ? "" : "; did you mean '" + meant + "'?";
  }

  /** Letters that were added, dropped, changed, or swapped with their neighbours. */
  private static int slips(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int changed = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        boolean swapped =
            i > 1
                && j > 1
                && a.charAt(i - 1) == b.charAt(j - 2)
                && a.charAt(i - 2) == b.charAt(j - 1);
        cost[i][j] =
            Math.min(
                Math.min(cost[i - 1][j], cost[i][j - 1]) + 1,
                swapped ? Math.min(changed, cost[i - 2][j - 2] + 1) : changed);
      }
    }
    return cost[a.length()][b.length()];
  }
}
