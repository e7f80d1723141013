[(line_comment) (block_comment)] @comment.inside

(line_comment)+ @comment.around
(block_comment) @comment.around
