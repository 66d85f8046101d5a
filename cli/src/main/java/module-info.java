/** The command. It runs on the class path; this holds it to the library's API as it compiles. */
module sigsift.cli {
  requires info.picocli;
  requires io.sigsift;
  requires sigsift.datasets;
  requires sigsift.offload;

  opens io.sigsift.cli to
      info.picocli;
  opens io.sigsift.cli.command to
      info.picocli;
}
