#compdef pathscope
# Completes pathscope in zsh. The build fills in the tables from pathscope's own.

# @zsh tables@

_pathscope_revisions() {
    compadd "$@" -- HEAD ${(f)"$(git for-each-ref --format='%(refname:short)' 2>/dev/null)"}
}

_pathscope_categories() {
    compadd "$@" -- ${(f)"$(pathscope --all --dry-run 2>/dev/null | sed -n 's/^run_\(.*\)=.*/\1/p')"}
}

local command=- at
local -a specs
for ((at = 2; at < CURRENT; at++)); do
    if ((${valued[(Ie)${words[at]}]})); then
        ((at++))
    elif [[ ${words[at]} != -* ]]; then
        command=${words[at]}
        break
    fi
done
_pathscope_table $command
_arguments -S : ':command:{_describe command commands_described}' $specs
