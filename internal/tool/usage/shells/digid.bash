# Completion of digid for bash.
_digid() {
  local words=() word typed=$2 choices
  # bash cuts --flag=value into three words.
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ $word == = ]] || words+=("$word")
  done
  choices=$("${1/#\~/$HOME}" complete -- "${words[@]}" "$typed" 2>/dev/null)
  COMPREPLY=()
  if [[ $choices == :files ]]; then
    compopt -o default
  elif [[ $choices ]]; then
    mapfile -t COMPREPLY <<<"$choices"
    COMPREPLY=("${COMPREPLY[@]%%$'\t'*}")
  fi
}
complete -F _digid digid
