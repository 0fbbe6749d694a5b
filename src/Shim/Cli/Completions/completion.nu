# goshim completions for nushell. Run once: goshim completions nu | save --force ($nu.default-config-dir | path join goshim.nu)
# Then, in config.nu: source goshim.nu
def "nu-complete goshim" [words: list<string>] {
    let before = $words | skip 1 | drop
    let found = ^goshim __complete ...$before $"=($words | last)" | complete | get stdout | lines
    # With no answer, nushell completes file names.
    if ($found | is-empty) { null } else { $found }
}

@complete "nu-complete goshim"
export extern goshim [...words]
