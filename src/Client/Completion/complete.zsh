# In ~/.zshrc, after compinit: eval "$(nathist completion zsh)"
_nathist() {
  local -a found
  found=(${(f)"$(nathist complete "${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
compdef _nathist nathist
