;;; -*- lexical-binding: t -*-

(defun eventually (what holds)
  (let ((deadline (+ (float-time) 30)))
    (while (not (funcall holds))
      (when (> (float-time) deadline) (error "Never saw %s" what))
      (accept-process-output nil 0.05)))
  (message "ok: emacs: %s" what))

(defun go-to (text)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun hover-shows (text)
  (let (shown)
    (lambda ()
      (eglot-hover-eldoc-function (lambda (answer &rest _) (setq shown answer)))
      (and shown (string-search text shown)))))

(require 'cl-lib)

(defun coloured (face text)
  "The words of TEXT that have FACE."
  (with-temp-buffer
    (insert text)
    (lamlens-mode)
    (font-lock-ensure)
    (goto-char (point-min))
    (cl-loop while (re-search-forward "[a-zA-Z]+" nil t)
             when (eq (get-text-property (match-beginning 0) 'face) face)
             collect (match-string-no-properties 0))))

(dolist (row (with-temp-buffer
               (insert-file-contents (expand-file-name "and.txt" (getenv "TESTS")))
               (split-string (buffer-string) "\n" t)))
  (unless (= (cl-count "and" (coloured 'font-lock-keyword-face (substring row 2)) :test #'equal)
             (string-to-number row))
    (error "The wrong `and' is a keyword in %s" row)))
(pcase-dolist (`(,face ,text ,words)
               '((font-lock-function-name-face "area (w:Nat) {h=h} : Nat = w;\narea 1 {h=2};\nx :: l;\nf x == y;" ("area"))
                 (font-lock-builtin-face "[a&&not b, a≥div, a≠mod, model]" ("not" "div" "mod"))
                 (font-lock-type-face "[] as List Nat" ("List" "Nat"))))
  (unless (equal (coloured face text) words)
    (error "%s has the wrong words in %s" text face)))
(message "ok: emacs: the colours of definitions, operators and lists")

(find-file "sample.lam")
(set-window-buffer nil (current-buffer))
;; Batch mode has no command loop and no idle timers, so their work is done here.
(run-hooks 'post-command-hook)
(eventually "Eglot start by itself" #'eglot-current-server)
(flymake-start)
(font-lock-ensure)

(eventually "the colours"
            (lambda ()
              (equal (mapcar (lambda (text) (go-to text) (get-text-property (point) 'face)) '("space" "let" "λ" "Nat"))
                     '(font-lock-function-name-face font-lock-keyword-face font-lock-keyword-face font-lock-type-face))))
(eventually "a diagnostic under the term at fault"
            (lambda ()
              (when-let ((found (car (flymake-diagnostics))))
                (and (string-search "`succ` takes `Nat`" (flymake-diagnostic-text found))
                     (equal (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found)) "true")))))
(go-to "norm 2")
(eventually "a hover" (hover-shows "norm : Nat → Nat"))
(xref-find-definitions "norm")
(eventually "point move to the binder" (lambda () (looking-at "norm = ")))
(go-to ";\nλs")
(eventually "the result on hover over the semicolon" (hover-shows "⇒ 42"))
(goto-char (point-max))
(insert "1; //= ⟦?⟧\n")
(font-lock-ensure)
(lamlens-next-blank)
(eventually "the hole of a blank marked, and as the region"
            (lambda ()
              (and (equal (buffer-substring (point) (mark)) "?")
                   (memq 'lamlens-open-blank (get-text-property (point) 'face)))))
(eglot-shutdown (eglot-current-server))
