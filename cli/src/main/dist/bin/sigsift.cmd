@echo off
rem Runs the jars in ..\lib. JAVA_HOME picks the runtime, and JAVA_OPTS is passed to it.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
"%JAVA%" -XX:MaxRAMPercentage=50 -XX:FreqInlineSize=120 %JAVA_OPTS% -jar "%~dp0..\lib\sigsift.jar" %*
exit /b %ERRORLEVEL%
