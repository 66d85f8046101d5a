<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.sigsift</groupId>
    <artifactId>sigsift-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sigsift-datasets</artifactId>
  <description>Recorded samples, and the generator of large workloads.</description>

  <dependencies>
    <dependency>
      <groupId>io.sigsift</groupId>
      <artifactId>sigsift-core</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
