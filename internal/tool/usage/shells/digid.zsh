#compdef digid
# Completion of digid for zsh.
_digid() {
  local -a choices
  choices=(${(f)"$(${~words[1]} complete -- "${(@)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)"})
  compset -P '--[^=]#='
  if [[ $choices == :files ]]; then
    _files
  else
    choices=("${(@)${(@)choices%$'\t'}/$'\t'/:}")
    _describe digid choices
  fi
}
# This file is either found in $fpath or sourced.
if [[ $funcstack[1] == _digid ]]; then
  _digid "$@"
else
  compdef _digid digid
fi
