# In ~/.bashrc: eval "$(nathist completion bash)"
_nathist() {
  local IFS=$'\r\n'
  COMPREPLY=($(nathist complete "${COMP_LINE:0:COMP_POINT}" 2>/dev/null))
}
complete -o default -F _nathist nathist
