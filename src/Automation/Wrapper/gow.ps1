# Written by `goshim wrapper`. Commit it; run that command again to move to another goshim.
#   ./gow.ps1 build ./...   is `go build ./...`, with this project's toolchain
#   ./gow.ps1 task NAME     runs a task
#   ./gow.ps1 goshim ARGS   runs any other goshim command
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'

$version = '@VERSION@'
$url = '@URL@'
$checksums = '
@CHECKSUMS@
'

$os = if ($env:OS -eq 'Windows_NT') { 'windows' } elseif ($IsMacOS) { 'darwin' } else { 'linux' }
# An emulated program, such as Git Bash, passes on AMD64 as the architecture. The identifier is always the real processor's.
$machine = if ($os -eq 'windows') { "$env:PROCESSOR_ARCHITEW6432 $env:PROCESSOR_ARCHITECTURE $env:PROCESSOR_IDENTIFIER" } else { uname -m }
$arch = if ($machine -match 'arm64|aarch64|ARMv\d+ \(64') { 'arm64' } else { 'amd64' }
$exe = if ($os -eq 'windows') { '.exe' } else { '' }
$libc = if ($os -eq 'linux' -and [IO.File]::ReadAllText('/bin/sh').Contains('ld-musl')) { '-musl' } else { '' }
$name = "goshim-$os-$arch$libc$exe"

if ($checksums -notmatch "(?m)^([0-9a-f]{64})  $([regex]::Escape($name))\r?$") { throw "goshim $version has no $name" }
$expected = $Matches[1]
$root = if ($env:GOSHIM_HOME) { $env:GOSHIM_HOME } elseif ($os -eq 'windows') { Join-Path $env:LOCALAPPDATA goshim } else { Join-Path $HOME .goshim }
$folder = [IO.Path]::Combine($root, 'wrapper', $expected)
$goshim = Join-Path $folder "goshim$exe"
$go = Join-Path $folder "go$exe"

if (-not (Test-Path -LiteralPath $goshim)) {
  $null = [IO.Directory]::CreateDirectory($folder)
  $download = Join-Path $folder "download.$PID"
  $from = "$($(if ($env:GOSHIM_UPDATE_URL) { $env:GOSHIM_UPDATE_URL } else { $url }).TrimEnd('/'))/download/v$version/$name"
  [Console]::Error.WriteLine("gow: fetching goshim $version")
  try {
    [Net.ServicePointManager]::SecurityProtocol = [Net.ServicePointManager]::SecurityProtocol -bor [Net.SecurityProtocolType]::Tls12
    (New-Object Net.WebClient).DownloadFile($from, $download)
    # Windows PowerShell cannot find Get-FileHash when PowerShell 7 started it.
    $digest = [Security.Cryptography.SHA256]::Create().ComputeHash([IO.File]::ReadAllBytes($download))
    $actual = [BitConverter]::ToString($digest).Replace('-', '').ToLowerInvariant()
    if ($actual -ne $expected) { throw "$name failed its checksum: expected $expected, got $actual" }
    if ($os -ne 'windows') { chmod 755 $download }
    # goshim is placed last, as the sign that both are whole. Another gow may have got there first.
    foreach ($target in $go, $goshim) {
      [IO.File]::Copy($download, "$download.copy", $true)
      # After a power cut, the file must be whole or absent.
      $copy = [IO.File]::OpenWrite("$download.copy")
      try { $copy.Flush($true) } finally { $copy.Dispose() }
      try { [IO.File]::Move("$download.copy", $target) } catch { if (-not (Test-Path -LiteralPath $target)) { throw } }
    }
  } finally {
    [IO.File]::Delete($download)
    [IO.File]::Delete("$download.copy")
  }
}

# PowerShell reads a script's arguments more than a program's: it splits a,b and -x:y, and drops the first --. Undo that.
$words = [Collections.Generic.List[string]]::new()
for ($at = 0; $at -lt $args.Count; $at++) {
  $word = $args[$at] -join ','
  if ($word -match '^-.+:$' -and $at + 1 -lt $args.Count) { $word += $args[++$at] -join ',' }
  $words.Add($word)
}
$column = $MyInvocation.OffsetInLine
$call = [Management.Automation.Language.Parser]::ParseInput("$($MyInvocation.Line)", [ref]$null, [ref]$null).Find(
  { param($node) $node -is [Management.Automation.Language.CommandAst] -and $node.Extent.StartColumnNumber -eq $column }, $true)
$typed = @($call.CommandElements | Select-Object -Skip 1 | ForEach-Object { $_.Extent.Text })
if ($typed -contains '--' -and $typed.Count -eq $words.Count + 1) { $words.Insert([Array]::IndexOf($typed, '--'), '--') }

$program = if ($words.Count -gt 0 -and $words[0] -cin 'task', 'goshim') { $goshim } else { $go }
if ($words.Count -gt 0 -and $words[0] -ceq 'goshim') { $words.RemoveAt(0) }
$ErrorActionPreference = 'Continue'
if ($MyInvocation.ExpectingInput) { $input | & $program @words } else { & $program @words }
exit $LASTEXITCODE
