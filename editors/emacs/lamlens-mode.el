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
(declare-function eglot-current-server "eglot")
(declare-function eglot--TextDocumentPositionParams "eglot")
(declare-function eglot--lsp-position-to-point "eglot")
(declare-function eglot--signal-textDocument/didChange "eglot")
(declare-function jsonrpc-request "jsonrpc")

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

(defface lamlens-blank '((t :inherit font-lock-preprocessor-face :weight bold))
  "The brackets of a blank.")

(defface lamlens-open-blank '((t :inherit lazy-highlight))
  "A blank that has only its hole.")

(defvar lamlens-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?/ ". 124b" table)
    (modify-syntax-entry ?* ". 23n" table)
    (modify-syntax-entry ?\n "> b" table)
    (modify-syntax-entry ?' "_" table)
    (modify-syntax-entry ?⟦ "(⟧" table)
    (modify-syntax-entry ?⟧ ")⟦" table)
    (dolist (sign (string-to-list "λμµ∀∃→⇒∘·∖×≤≥≠⟶⊢↦…∅+-=<>|&@!"))
      (modify-syntax-entry sign "." table))
    table)
  "Syntax table for `lamlens-mode'.")

(defun lamlens--words (words)
  "Return a regexp for any of the space-separated WORDS."
  (regexp-opt (split-string words) 'symbols))

(defun lamlens--skip-name ()
  "Move over blanks, and then over a lower-case name, or return nil."
  (skip-chars-forward " \t")
  (and (not (looking-at-p (lamlens--words "and as case else if in lambda let letrec of then try with")))
       (not (looking-at-p "[λμµ]"))
       (looking-at "[[:lower:]_]\\(?:\\sw\\|\\s_\\)*")
       (goto-char (match-end 0))))

(defun lamlens--skip-brackets ()
  "Move over brackets that open here and close on this line, or return nil."
  (and (looking-at-p "[({]")
       (save-restriction
         (narrow-to-region (point) (line-end-position))
         (condition-case nil
             (goto-char (scan-lists (point) 1 0))
           (scan-error nil)))))

(defun lamlens--parameters-then-p (regexp)
  "Return non-nil if any parameters after point are followed by REGEXP."
  (while (or (lamlens--skip-name) (lamlens--skip-brackets)))
  (looking-at-p regexp))

(defun lamlens--search (regexp limit predicate)
  "Search up to LIMIT for a match of REGEXP at whose end PREDICATE holds."
  (let (found)
    (while (and (not found) (re-search-forward regexp limit t))
      (setq found (save-excursion (save-match-data (funcall predicate)))))
    found))

(defun lamlens--match-and (limit)
  "Search up to LIMIT for an `and' before a binding.  Any other is a name."
  (lamlens--search "\\_<and\\_>" limit
                   (lambda ()
                     (and (not (looking-back "\\_<\\(?:let\\|rec\\|letrec\\)\\s-+and" (line-beginning-position)))
                          (lamlens--skip-name)
                          (lamlens--parameters-then-p "\\(?::[^:=;\n][^=;\n]*\\)?=\\(?:[^=>]\\|$\\)")))))

(defun lamlens--match-definition (limit)
  "Search up to LIMIT for the name that an item defines."
  (lamlens--search "^[[:lower:]_]\\(?:\\sw\\|\\s_\\)*" limit
                   (lambda () (lamlens--parameters-then-p "=\\(?:[^=>]\\|$\\)\\|:[^:=]"))))

(defvar lamlens-font-lock-keywords
  `(("#[a-z]+" . font-lock-preprocessor-face)
    (,(lamlens--words "lambda letrec let rec in as if then else case of try with inert import") . font-lock-keyword-face)
    ;; `by' is a name, unless a rule's follows it.
    ("\\_<\\(by\\)\\s-+\\(?:\\(?:⟦\\|\\[|\\)\\s-*\\)?\\(?:\\?\\|\\([[:alpha:]]\\(?:[-_][[:alnum:]]+\\)+\\|Eta\\|Beta\\)\\)"
     (1 font-lock-keyword-face) (2 font-lock-function-name-face nil t))
    (lamlens--match-and . font-lock-keyword-face)
    ("[λμµ∀∃\\]" . font-lock-keyword-face)
    ;; These are names, unless they bind a type variable or take a type.
    ("\\_<\\(Λ\\|\\(?:All\\|Some\\|Rec\\)\\_>\\)\\s-*\\([[:upper:]]\\(?:\\sw\\|\\s_\\)*\\)\\s-*\\(?:[.,]\\|<:\\|::\\)"
     (1 font-lock-keyword-face) (2 font-lock-type-face))
    ("\\_<\\(\\(?:un\\)?fold\\)\\s-*\\[" 1 font-lock-builtin-face)
    (lamlens--match-definition . font-lock-function-name-face)
    (,(lamlens--words "true false") . font-lock-constant-face)
    (,(lamlens--words "unit succ pred iszero timesfloat fix ref raise error inl inr id not div mod") . font-lock-builtin-face)
    ("\\_<[[:upper:]'α-ω]\\(?:\\sw\\|\\s_\\)*" . font-lock-type-face)
    ("\\?\\(?:\\sw\\|\\s_\\)*" . font-lock-warning-face)
    ;; An expectation is a comment, and may have blanks too.
    ("[⟦⟧]\\|\\[|\\||]" 0 'lamlens-blank prepend)
    ("\\(?:⟦\\|\\[|\\) *\\(?:\\(?:⟶\\|-->\\) *\\)?\\?\\sw* *\\(?:⟧\\||]\\)" 0 'lamlens-open-blank prepend))
  "Highlighting for `lamlens-mode'.")

(defun lamlens--start-eglot ()
  "Start the language server if that is wanted and possible."
  (when (and lamlens-start-eglot buffer-file-name (executable-find lamlens-program) (require 'eglot nil t))
    (eglot-ensure)))

(defun lamlens-next-blank ()
  "Go to the next open blank, and make its hole the region."
  (interactive)
  (let ((server (or (and (featurep 'eglot) (eglot-current-server))
                    (user-error "The language server is not running"))))
    (eglot--signal-textDocument/didChange)
    (let* ((here (eglot--TextDocumentPositionParams))
           (found (jsonrpc-request server :lamlens/nextBlank
                                   (list :uri (plist-get (plist-get here :textDocument) :uri)
                                         :position (plist-get here :position))))
           (range (or (plist-get found :range) (user-error "No blank is open"))))
      (push-mark (eglot--lsp-position-to-point (plist-get range :end)) t t)
      (goto-char (eglot--lsp-position-to-point (plist-get range :start))))))

(defvar lamlens-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-c C-n") #'lamlens-next-blank)
    map)
  "Keymap for `lamlens-mode'.")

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
