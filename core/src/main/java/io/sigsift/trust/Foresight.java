package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.trust.ChainRules.Question;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Answers to the signature checks that {@link Vouching} is about to make one by one, got from the
 * engine together. It holds one for each certificate. Being facts, they cannot change a verdict.
 */
final class Foresight {
  /** Enough checks to fill lanes. */
  static final int TOGETHER = 64;

  private record Answer(Question question, boolean matches) {}

  private final ChainRules rules;
  private final Map<Bytes, Answer> answers = new HashMap<>();

  Foresight(ChainRules rules) {
    this.rules = rules;
  }

  boolean hasAnswerFor(Certificate certificate) {
    return answers.containsKey(certificate.identity());
  }

  void ask(List<Question> questions) {
    Map<Bytes, Question> byCertificate = new HashMap<>();
    List<Question> asked = new ArrayList<>();
    for (Question question : questions) {
      Certificate certificate = question.certificate();
      if (!hasAnswerFor(certificate)
          && byCertificate.putIfAbsent(certificate.identity(), question) == null) {
        asked.add(question);
      }
    }
    if (asked.size() > 1) {
      List<Boolean> matches = rules.matchAll(asked);
      for (int i = 0; i < asked.size(); i++) {
        answers.put(
            asked.get(i).certificate().identity(), new Answer(asked.get(i), matches.get(i)));
      }
    }
  }

  /** Uses the answer up, or asks now if there is none. */
  boolean matches(Certificate certificate, int signature, VerificationKey key) {
    Answer answer = answers.get(certificate.identity());
    if (answer == null
        || answer.question().signature() != signature
        || !answer.question().key().equals(key)) {
      return rules.matches(certificate, signature, key);
    }
    answers.remove(certificate.identity());
    return answer.matches();
  }

  void forget() {
    answers.clear();
  }
}
