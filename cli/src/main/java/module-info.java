/** The command. It runs on the class path; this holds it to the library's API as it compiles. */
module sigsift.cli {
  requires HdrHistogram;
  requires info.picocli;
  requires io.sigsift;
  requires java.management;
  requires sigsift.datasets;
  requires sigsift.offload;

  opens io.sigsift.cli to
      info.picocli;
  opens io.sigsift.cli.command to
      info.picocli;
}
