<?xml version="1.0" encoding="UTF-8"?>
<project name="shop" default="dist">
  <condition property="jstrip" value="jstrip.cmd" else="jstrip">
    <os family="windows"/>
  </condition>

  <target name="jar">
    <exec executable="${jstrip}" outputproperty="jstrip.annotations" logError="true" failonerror="true">
      <arg value="annotations"/>
    </exec>
    <mkdir dir="build/classes"/>
    <javac srcdir="src/main/java" destdir="build/classes" classpath="${jstrip.annotations}"
           release="11" debug="true" includeantruntime="false"/>
    <jar destfile="build/shop-1.0.jar" basedir="build/classes"/>
  </target>

  <target name="dist" depends="jar" description="Builds the JAR and its core edition.">
    <exec executable="${jstrip}" failonerror="true">
      <arg value="--profile=core"/>
      <arg file="build/shop-1.0.jar"/>
    </exec>
  </target>
</project>
