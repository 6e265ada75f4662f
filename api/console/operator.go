package console

import (
	"regexp"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/service/market/board"
	"guildhall/internal/service/messaging/mailer"
)

func (c *console) mountOperator() {
	logInPage := plain("operator_login", "Operator")
	c.route("GET /operator/login", operatorsGate, logInPage)
	c.route("POST /operator/login", operatorsGate, form(limited(api.PasswordLimit, admitOperator), logInPage))
	c.route("POST /operator/logout", operators, logOutOperator)

	c.route("GET /operator", operators, overviewPage)
	c.route("GET /operator/tasks", operators, allTasksPage)
	c.route("GET /operator/tasks/{id}", operators, taskPage)
	c.route("POST /operator/tasks/{id}/take-down", operators, form(takeDownTask, taskPage))
	c.route("GET /operator/audit", operators, auditPage)
	c.route("GET /operator/disputes", operators, disputesPage)
	c.route("GET /operator/disputes/{id}", operators, disputePage)
	c.route("POST /operator/disputes/{id}", operators, form(resolveDispute, disputesPage))
	c.route("GET /operator/bugs", operators, bugsPage)
	c.route("GET /operator/mail", operators, mailboxPage)
}

func admitOperator(v *visit) error {
	token, err := v.service.Auth.LogInAdmin(strings.TrimSpace(v.field("key")))
	if err != nil {
		return err
	}
	v.keep(token)
	return v.done(v.next("/operator"), "")
}

func logOutOperator(v *visit) error {
	v.keep(identity.Secret{})
	return v.done(operators.loginPath, "out")
}

func allTasksPage(v *visit) error {
	if id, named := core.ParseID[core.TaskID](core.KindTask, strings.TrimSpace(v.field("q"))); named {
		return v.done("/operator/tasks/"+id.String(), "")
	}
	tasks, err := listTasks(v, board.Query{States: taskStates})
	if err != nil {
		return err
	}
	return show(v, "operator_tasks", "Tasks", tasks)
}

// auditPage has no time limit, since it reads the whole ledger.
func auditPage(v *visit) error {
	problems, err := v.service.Operator.Audit(v.r.Context(), v.caller)
	if err != nil {
		return err
	}
	return show(v, "operator_audit", "Audit", problems)
}

func takeDownTask(v *visit) error {
	id, err := pathID[core.TaskID](v, core.KindTask)
	if err == nil {
		_, err = v.service.Tasks.TakeDown(v.ctx, v.caller, id)
	}
	if err != nil {
		return err
	}
	return v.done("/operator/tasks/"+id.String(), "removed")
}

func bugsPage(v *visit) error {
	reports, err := fetch(v, "bugs", func(paging core.Paging) (core.Page[messaging.BugReport], error) {
		return v.service.Bugs.List(v.ctx, v.caller, paging)
	})
	if err != nil {
		return err
	}
	return show(v, "operator_bugs", "Bug reports", reports)
}

type mailbox struct {
	Local    bool
	Messages []mailer.Kept
}

// bareLink is marked up, since Markdown finds no link to a host with no domain by itself.
var bareLink = regexp.MustCompile(`https?://\S+`)

func mailboxPage(v *visit) error {
	messages, err := v.service.Mailer.Kept(v.caller)
	if err != nil {
		return err
	}
	for i := range messages {
		messages[i].Body = bareLink.ReplaceAllString(messages[i].Body, "<$0>")
	}
	return show(v, "operator_mail", "Mailbox", mailbox{v.service.Mailer.KeepsMail(), messages})
}
