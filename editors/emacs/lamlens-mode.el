;;; lamlens-mode.el --- Major mode for a small typed lambda calculus  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; Colours .lam files, and starts Eglot with `lamlens lsp' where both are installed.
;; For symbols, turn on the TeX input method with `toggle-input-method'.

;;; Code:

(defvar eglot-server-programs)
(declare-function eglot-ensure "eglot")

(defgroup lamlens nil
  "A small typed lambda calculus."
  :group 'languages)

(defcustom lamlens-program "lamlens"
  "The lamlens binary."
  :type 'string
  :risky t)

(defcustom lamlens-start-eglot t
  "Whether opening a file starts the language server."
  :type 'boolean)

(defvar lamlens-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?/ ". 124b" table)
    (modify-syntax-entry ?* ". 23n" table)
    (modify-syntax-entry ?\n "> b" table)
    (modify-syntax-entry ?' "_" table)
    (dolist (sign (string-to-list "λμµ∀∃→⇒∘·∖×≤+-=<>|@!"))
      (modify-syntax-entry sign "." table))
    table)
  "Syntax table for `lamlens-mode'.")

(defun lamlens--words (words)
  "Return a regexp for any of the space-separated WORDS."
  (regexp-opt (split-string words) 'symbols))

(defvar lamlens-font-lock-keywords
  `(("#[a-z]+" . font-lock-preprocessor-face)
    (,(lamlens--words "lambda letrec let rec in as if then else case of try with inert import") . font-lock-keyword-face)
    ("[λμµ∀∃\\]" . font-lock-keyword-face)
    ;; These are names, unless they bind a type variable or take a type.
    ("\\_<\\(Λ\\|\\(?:All\\|Some\\|Rec\\)\\_>\\)\\s-*\\([[:upper:]]\\(?:\\sw\\|\\s_\\)*\\)\\s-*\\(?:[.,]\\|<:\\|::\\)"
     (1 font-lock-keyword-face) (2 font-lock-type-face))
    ("\\_<\\(\\(?:un\\)?fold\\)\\s-*\\[" 1 font-lock-builtin-face)
    ("^\\([[:lower:]_]\\(?:\\sw\\|\\s_\\)*\\)\\s-*\\(?:=[^=>]\\|:[^=]\\)" 1 font-lock-function-name-face)
    (,(lamlens--words "true false") . font-lock-constant-face)
    (,(lamlens--words "unit succ pred iszero timesfloat fix ref raise error inl inr id") . font-lock-builtin-face)
    ("\\_<[[:upper:]'α-ω]\\(?:\\sw\\|\\s_\\)*" . font-lock-type-face)
    ("\\?\\(?:\\sw\\|\\s_\\)*" . font-lock-warning-face))
  "Highlighting for `lamlens-mode'.")

(defun lamlens--start-eglot ()
  "Start the language server if that is wanted and possible."
  (when (and lamlens-start-eglot buffer-file-name (executable-find lamlens-program) (require 'eglot nil t))
    (eglot-ensure)))

;;;###autoload
(define-derived-mode lamlens-mode prog-mode "lamlens"
  "Major mode for lamlens programs."
  (setq-local comment-start "// "
              comment-start-skip "\\(?://+\\|/\\*+\\)\\s-*"
              font-lock-defaults '(lamlens-font-lock-keywords)
              indent-tabs-mode nil
              default-input-method "TeX")
  (lamlens--start-eglot))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.lam\\'" . lamlens-mode))

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs
               (cons 'lamlens-mode (lambda (&rest _) (list lamlens-program "lsp")))))

(provide 'lamlens-mode)

;;; lamlens-mode.el ends here
