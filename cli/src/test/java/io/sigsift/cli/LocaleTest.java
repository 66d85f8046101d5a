package io.sigsift.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LocaleTest {
  @Test
  void argumentsThatTheLocaleCannotReadAreRefused() throws Exception {
    // The shell makes the bytes, since this runtime's own locale may not be able to.
    List<String> command =
        new ArrayList<>(List.of("sh", "-c", "exec \"$@\" \"$(printf '/caf\\303\\251')\"", "sh"));
    command.addAll(Call.process(List.of(), "verify", Call.TESTBED, "--require-signed").command());
    ProcessBuilder process = new ProcessBuilder(command);
    process.environment().put("LC_ALL", "C");

    Call call = Call.finish(process.start());

    assertThat(call.err())
        .containsAnyOf("cannot be read as UTF-8", "/caf%C3%A9 matched no Interest");
    assertThat(call.status()).isNotZero();
  }

  @Test
  void onlyUtf8IsTakenBeyondAscii() {
    assertThat(Main.whyUnreadable(new String[] {"/cafe"}, "ANSI_X3.4-1968")).isNull();
    assertThat(Main.whyUnreadable(new String[] {"/café"}, "UTF-8")).isNull();
    assertThat(Main.whyUnreadable(new String[] {"/cafÃ©"}, "ISO-8859-1")).contains("LC_ALL");
    assertThat(Main.whyUnreadable(new String[] {"/caf\ufffd"}, "UTF-8")).contains("not UTF-8");
  }
}
