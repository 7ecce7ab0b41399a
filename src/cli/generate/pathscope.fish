# Completes pathscope in fish. The build fills in the tables from pathscope's own.

# Prints the command and its operands so far.
function __pathscope_words
    set -l is_value true # the program's name
    for word in (commandline -opc)
        if $is_value
            set is_value false
        else if contains -- $word $__pathscope_valued
            set is_value true
        else if not string match -q -- '-?*' $word
            printf '%s\n' $word
        end
    end
end

function __pathscope_in
    set -l words (__pathscope_words) -
    contains -- $words[1] $argv
end

function __pathscope_operand -a command comparison position
    __pathscope_in $command; and test (count (__pathscope_words)) $comparison $position
end

function __pathscope_revisions
    echo HEAD
    git for-each-ref --format='%(refname:short)' 2>/dev/null
end

function __pathscope_categories
    pathscope --all --dry-run 2>/dev/null | string replace -rf '^run_(.*)=.*' '$1'
end

complete -c pathscope -f
# @fish tables@
