# goshim completions for fish. In config.fish: goshim completions fish | source
function __goshim_complete
    set -l unfinished (commandline -ct)
    set -l found (goshim __complete (commandline -opc)[2..] "=$unfinished" 2>/dev/null)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path "$unfinished"
    end
end
complete -c goshim -f -a '(__goshim_complete)'
