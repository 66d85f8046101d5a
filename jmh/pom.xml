<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.sigsift</groupId>
    <artifactId>sigsift-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sigsift-jmh</artifactId>
  <description>Benchmarks, and the peers that they compare with.</description>

  <dependencies>
    <dependency>
      <groupId>io.sigsift</groupId>
      <artifactId>sigsift-cli</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>${jmh.version}</version>
    </dependency>
  </dependencies>
</project>
