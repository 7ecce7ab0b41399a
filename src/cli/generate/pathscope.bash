# Completes pathscope in bash. The build fills in the tables from pathscope's own.
# shellcheck shell=bash disable=SC2154

# @bash tables@

_pathscope() {
    local current=${COMP_WORDS[COMP_CWORD]} command=- operand=1 option='' only_operands='' offer='' word at
    # Bash makes three words of --format=json.
    for ((at = 1; at < COMP_CWORD; at++)); do
        word=${COMP_WORDS[at]}
        if [[ $option ]]; then
            [[ $word == = ]] || option=
        elif [[ ! $only_operands && $word == -?* ]]; then
            [[ $word != -- ]] || only_operands=yes
            [[ " $_pathscope_valued " != *" $word "* ]] || option=$word
        elif [[ $command == - ]]; then
            command=$word
        else
            operand=$((operand + 1))
        fi
    done
    [[ ! $option || $current != = ]] || current=

    if [[ ! $only_operands && $current == -* ]]; then
        _pathscope_table "$command options"
    else
        _pathscope_table "$command ${option:-operand $operand}"
    fi
    COMPREPLY=()
    case $offer in
    @files) compopt -o default 2>/dev/null ;;
    @folders) compopt -o dirnames 2>/dev/null ;;
    @nothing) ;;
    *)
        while IFS= read -r word; do
            # Quoted, since a branch's name may hold shell syntax.
            [[ $word != "$current"* ]] || COMPREPLY+=("$(printf %q "$word")")
        done < <(_pathscope_words "$offer" 2>/dev/null)
        ;;
    esac
    return 0
}

_pathscope_words() {
    case $1 in
    @revisions) echo HEAD && git for-each-ref --format='%(refname:short)' ;;
    @categories) pathscope --all --dry-run | sed -n 's/^run_\(.*\)=.*/\1/p' ;;
    ?*) printf '%s\n' "${1// /$'\n'}" ;;
    esac
}

complete -F _pathscope pathscope
