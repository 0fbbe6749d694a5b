# Installs goshim for the current user, into $env:GOSHIM_HOME (default %LOCALAPPDATA%\goshim). It needs no administrator.
# For Windows PowerShell 5.1 and PowerShell 7. Everything is inside one block, so a download that is cut short runs nothing.
# Usage: powershell -ExecutionPolicy Bypass -File install.ps1 [--version X.Y.Z | --from-source] [--no-modify-path]   (or -Version, -FromSource, -NoModifyPath)
$args | & {
  $ErrorActionPreference = 'Stop'
  $ProgressPreference = 'SilentlyContinue'

  # The copy that is published with a release has these filled in.
  $ownVersion = '@VERSION@'
  $ownUrl = '@URL@'
  $ownHashes = '@HASHES@'

  $words = @($input)
  $version = ''
  $fromSource = $false
  $setup = @('setup')
  for ($at = 0; $at -lt $words.Count; $at++) {
    switch -Regex ("$($words[$at])") {
      '^--?from-?source$' { $fromSource = $true }
      '^--?no-?modify-?path$' { $setup += '--no-modify-path' }
      '^--?version$' {
        $version = "$($words[++$at])".TrimStart('v')
        if (-not $version) { throw '--version needs a value' }
      }
      default { throw "There is no option $_. The options are --version X.Y.Z, --from-source and --no-modify-path." }
    }
  }
  if ($version -and $fromSource) { throw '--version and --from-source do not go together' }
  if (-not $fromSource -and $ownVersion.StartsWith('@')) {
    throw 'This copy of the installer is from the source tree, and carries no hashes. Give --from-source, or use the one published with a release.'
  }

  $os = if ($env:OS -eq 'Windows_NT') { 'windows' } elseif ($IsMacOS) { 'darwin' } else { 'linux' }
  # An emulated program, such as Git Bash, passes on AMD64 as the architecture. The identifier is always the real processor's.
  $machine = if ($os -eq 'windows') { "$env:PROCESSOR_ARCHITEW6432 $env:PROCESSOR_ARCHITECTURE $env:PROCESSOR_IDENTIFIER" } else { uname -m }
  $arch = if ($machine -match 'arm64|aarch64|ARMv\d+ \(64') { 'arm64' } else { 'amd64' }
  $exe = if ($os -eq 'windows') { '.exe' } else { '' }
  $libc = if ($os -eq 'linux' -and [IO.File]::ReadAllText('/bin/sh').Contains('ld-musl')) { '-musl' } else { '' }
  $name = "goshim-$os-$arch$libc$exe"

  $work = Join-Path ([IO.Path]::GetTempPath()) "goshim-install-$([Guid]::NewGuid())"
  $goshim = Join-Path $work "goshim$exe"
  $null = [IO.Directory]::CreateDirectory($work)
  try {
    if ($fromSource) {
      $project = [IO.Path]::Combine($(if ($PSScriptRoot) { Split-Path $PSScriptRoot } else { $PWD.Path }), 'src', 'Shim', 'Shim.csproj')
      if (-not (Test-Path -LiteralPath $project)) { throw '--from-source needs a checkout of goshim. Clone the repository, and run install/install.ps1 in it.' }
      if (-not (Get-Command dotnet -ErrorAction SilentlyContinue)) { throw 'Building needs the .NET 10 SDK. Run: winget install Microsoft.DotNet.SDK.10' }
      dotnet publish $project --configuration Release --output $work --nologo --verbosity quiet --disable-build-servers
      if ($LASTEXITCODE) {
        throw 'The build failed. If it found no linker, run: winget install Microsoft.VisualStudio.2022.BuildTools --override "--add Microsoft.VisualStudio.Workload.VCTools --includeRecommended --passive"'
      }
    } else {
      if ($ownHashes -notmatch " $([regex]::Escape($name))=([0-9a-f]{64}) ") { throw "goshim $ownVersion has no $name. Build it from a checkout, with --from-source." }
      $expected = $Matches[1]
      $url = $(if ($env:GOSHIM_UPDATE_URL) { $env:GOSHIM_UPDATE_URL } else { $ownUrl }).TrimEnd('/')
      [Net.ServicePointManager]::SecurityProtocol = [Net.ServicePointManager]::SecurityProtocol -bor [Net.SecurityProtocolType]::Tls12
      (New-Object Net.WebClient).DownloadFile("$url/download/v$ownVersion/$name", $goshim)
      # Windows PowerShell cannot find Get-FileHash when PowerShell 7 started it.
      $digest = [Security.Cryptography.SHA256]::Create().ComputeHash([IO.File]::ReadAllBytes($goshim))
      $actual = [BitConverter]::ToString($digest).Replace('-', '').ToLowerInvariant()
      if ($actual -ne $expected) { throw "$name failed its checksum: expected $expected, got $actual" }
      if ($os -ne 'windows') { chmod 755 $goshim }
    }

    # Windows PowerShell would take goshim's notices on stderr for errors.
    $ErrorActionPreference = 'Continue'
    # The hashes here are of one release. goshim itself can verify any other.
    if ($version -and $version -ne $ownVersion) {
      $null = & $goshim selfupdate --version $version
      if ($LASTEXITCODE) { throw "goshim $version could not be installed" }
    }
    & $goshim @setup
    if ($LASTEXITCODE) { throw 'goshim setup failed' }
    # selfupdate needs these two, and the variables may be gone by then.
    foreach ($key in 'url', 'keys') {
      $variable = "GOSHIM_UPDATE_$($key.ToUpperInvariant())"
      $value = [Environment]::GetEnvironmentVariable($variable)
      if (-not $value) { continue }
      Remove-Item "env:$variable"
      & $goshim config set "update-$key" $value
      Set-Item "env:$variable" $value
    }
  } finally {
    Remove-Item -LiteralPath $work -Recurse -Force
  }
}
