# Completion for both programs. Commands, flags, examples and lessons come from the programs themselves.
_bayescope() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local program=${COMP_WORDS[0]} command=() choices=
  [[ $program != *-cli ]] || command=("${COMP_WORDS[1]}")
  if [[ $program == *-cli ]] && ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n 's/^  \([a-z][a-z-]*\) .*/\1/p')"
  elif [[ $word == -* ]]; then
    choices=$("$program" "${command[@]}" --help 2>/dev/null | grep -oE '^ +(-., )?--[a-z-]+' |
      grep -oE -- '--[a-z-]+')
  elif [[ $previous == --view ]]; then
    choices=$(LC_ALL=C "$program" plot --help | sed -n 's/^Views: //p' | tr -d ,)
  elif [[ $previous != -* && ${command[0]:-} != convert && ${command[0]:-} != schema ]]; then
    if [[ ${command[0]:-} == lesson ]]; then
      choices=$("$program" lesson 2>/dev/null | sed 's/^lesson:\([^ ]*\).*/\1/')
    else
      choices=$("${program%-cli}-cli" examples 2>/dev/null | cut -d ' ' -f 1)
    fi
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word"; compgen -f -- "$word")
    return
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _bayescope bayescope bayescope-cli
