@echo off
rem Written by `goshim wrapper`. It does what gow.ps1 does, where PowerShell's execution policy refuses that.
setlocal DisableDelayedExpansion
set "gow_hash=@AMD64@"
if /i "%PROCESSOR_ARCHITECTURE%"=="ARM64" set "gow_hash=@ARM64@"
if /i "%PROCESSOR_ARCHITEW6432%"=="ARM64" set "gow_hash=@ARM64@"
set "gow_folder=%LOCALAPPDATA%\goshim\wrapper\%gow_hash%"
if defined GOSHIM_HOME set "gow_folder=%GOSHIM_HOME%\wrapper\%gow_hash%"

rem PowerShell only fetches and checks the file. It never sees the arguments, which it would change.
if not exist "%gow_folder%\goshim.exe" powershell.exe -NoProfile -NonInteractive -ExecutionPolicy Bypass -File "%~dp0gow.ps1" goshim --version <nul >nul
if not exist "%gow_folder%\goshim.exe" exit /b 1

set gow_words=%*
set "gow_program=%gow_folder%\go.exe"
if "%~1"=="task" set "gow_program=%gow_folder%\goshim.exe"
if "%~1"=="goshim" set "gow_program=%gow_folder%\goshim.exe"
if "%~1"=="goshim" set gow_words=%gow_words:~6%
"%gow_program%" %gow_words%
exit /b %ERRORLEVEL%
