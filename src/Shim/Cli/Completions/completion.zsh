#compdef goshim
# goshim completions for zsh. In ~/.zshrc, after compinit: eval "$(goshim completions zsh)"
_goshim() {
  local -a found
  found=(${(f)"$(goshim __complete "${(@)words[2,CURRENT-1]}" "=$PREFIX" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
if [[ $funcstack[1] == _goshim ]]; then _goshim "$@"; else compdef _goshim goshim; fi
