# shellcheck shell=bash
# goshim completions for bash. In ~/.bashrc: eval "$(goshim completions bash)"
_goshim() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do
    COMPREPLY+=("$word")
  done < <(goshim __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" "=${COMP_WORDS[COMP_CWORD]}" 2>/dev/null)
}
complete -o default -F _goshim goshim
