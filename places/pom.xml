<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sensorselect</groupId>
    <artifactId>sensor-select-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>sensor-select-places</artifactId>
  <description>Extends a covariance by kriging to places that have no sensor.</description>

  <dependencies>
    <dependency>
      <groupId>io.sensorselect</groupId>
      <artifactId>sensor-select-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ejml</groupId>
      <artifactId>ejml-ddense</artifactId>
    </dependency>
    <dependency>
      <groupId>org.locationtech.jts</groupId>
      <artifactId>jts-core</artifactId>
      <version>1.20.0</version>
    </dependency>
  </dependencies>
</project>
