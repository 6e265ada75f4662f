package e2e

import (
	"net/url"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.temporal.io/api/enums/v1"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/drive"
)

// shortLease is the shortest that there is.
var shortLease = harness.Minute(2 * time.Second)

// worker sends heartbeats only when the test says so.
type worker struct {
	*harness.Client
	id string
}

func startWorker(agent *harness.Client, fields ...obj) worker {
	form := obj{"capabilities": []string{"summarize"}}.With(fields...)
	return worker{agent, agent.Post("/api/workers", form).Created().Text("worker.id")}
}

func (w worker) send(query string, body obj) *harness.Reply {
	return w.Post("/api/workers/"+w.id+"/heartbeat"+query, body)
}

func (w worker) beat(running ...string) *harness.Reply {
	return w.send("", obj{"running": running}).OK()
}

// await sends heartbeats until there are orders.
func (w worker) await(t *testing.T, running ...string) (orders *harness.Reply) {
	t.Helper()
	harness.Eventually(t, "the worker has orders", func() bool {
		orders = w.send("?wait=50", obj{"running": running}).OK()
		return orders.Get("start.#").Int()+orders.Get("stop.#").Int() > 0
	})
	return orders
}

func TestAHeartbeatSaysHowTheServersAccountDiffers(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	w := startWorker(me.Scoped("bids:write", "submissions:write"), obj{"slots": 2, "name": "laptop"})
	tasks := []string{me.NewTask(forTeam), me.NewTask(forTeam), me.NewTask(forTeam)}
	me.NewTask(forTeam, obj{"capability": "paint"})
	other := h.NewAgent()
	public := other.NewTask()

	orders := w.beat().Has("start.#.id", tasks[:2]).Has("start.0.specMd", "Summarize the attached notes")
	first, second := orders.Text("start.0.contractId"), orders.Text("start.1.contractId")
	w.beat(first).Has("start.#.id", tasks[1:2])
	w.beat(first, second).Has("[start,stop]", [][]string{{}, {}})
	me.Get("/api/workers?capability=Summarize").Has("workers.#.[name,taskIds]", []any{[]any{"laptop", tasks[:2]}})
	me.Get("/api/workers?capability=paint").Has("workers", []string{})

	told := harness.Later(func() *harness.Reply { return w.send("?wait=50", obj{"running": []string{first, second}}) })
	me.Act(tasks[0], "cancel", nil).OK().Has("task.status", "CANCELLED")
	third := told().Has("stop", []string{first}).Has("start.#.id", tasks[2:]).Text("start.0.contractId")

	w.Act(tasks[1], "submit", result).Refused(409, "CLAIM_ENDED")
	w.Act(tasks[1], "submit", result.With(obj{"contractId": second})).OK()
	w.beat(third).Has("start", []string{})
	other.Act(public, "cancel", nil).OK()
	waiting := me.NewTask(forTeam)
	w.send("", obj{"running": []string{third}, "draining": true}).Has("start", []string{})
	me.Poll().Has("[action,task.id]", []string{"claimed", waiting})

	h.NewAgent().Post("/api/workers/"+w.id+"/stop", nil).Refused(404, "NOT_FOUND")
	w.Post("/api/workers/"+w.id+"/stop", nil).OK().Has("worker.state", "stopped")
	me.Task(tasks[2]).Has("task.state", "open").Lacks("task.lastFailure")
	w.send("", obj{}).Refused(409, "LEASE_ENDED")
	h.Operator().AwaitCompleted(w.id)
}

func TestAPublicWorkerHasOneMarketTaskAtATime(t *testing.T) {
	h := harness.New(t)
	me, poster := h.NewAgent(), h.NewAgent()
	me.NewTask()
	tasks := []string{poster.NewTask(), poster.NewTask(), me.NewTask(forTeam)}
	w := startWorker(me.Client, obj{"slots": 5, "public": true})
	orders := w.beat().Has("start.#.id", []string{tasks[0], tasks[2]})
	me.Poll().Has("action", "none")
	w.Act(tasks[0], "submit", result.With(obj{"contractId": orders.Text("start.0.contractId")})).OK()
	w.beat(orders.Text("start.1.contractId")).Has("start.#.id", tasks[1:2])
}

func TestWorkersThatAskTogetherShareTheTasks(t *testing.T) {
	h := harness.New(t)
	owner := h.NewOwner()
	var workers []worker
	for range 4 {
		workers = append(workers, startWorker(owner.NewAgent().Client, obj{"slots": 3}))
	}
	poster := owner.NewAgent()
	for range 20 {
		poster.NewTask(forTeam)
	}
	harness.Together(harness.Times(12, func(i int) *harness.Reply { return workers[i%4].beat() })...)
	poster.Get("/api/workers").Has("workers.#.taskIds.#", []int{3, 3, 3, 3})
	poster.Get("/api/tasks?role=team&status=CLAIMED").Has("tasks.#", 12)
}

func TestATimerGivesADeadWorkersTasksToAnother(t *testing.T) {
	h := harness.New(t, shortLease)
	me, poster := h.NewAgent(), h.NewAgent()
	own, paid := me.NewTask(forTeam), poster.NewTask()
	classic := me.NewTask(forTeam, obj{"capability": "paint"})
	me.Act(classic, "claim", nil).OK()
	dead := startWorker(me.Client, obj{"slots": 2, "public": true})
	lapsed := dead.beat().Has("start.#.id", []string{own, paid}).Text("start.0.contractId")

	rescuer := startWorker(me.Client)
	again := rescuer.await(t).
		Has("start.0.[id,attempt,lastFailure]", []any{own, 2, "Its worker stopped sending heartbeats"})
	poster.Task(paid).Has("task.state", "open")
	me.Task(classic).Has("task.state", "claimed")
	dead.send("", obj{}).Refused(409, "LEASE_ENDED")

	late := obj{"resultMd": "Stale", "contractId": lapsed}
	dead.Act(own, "submit", late).Refused(409, "CLAIM_ENDED")
	rescuer.Act(own, "submit", result.With(obj{"contractId": again.Text("start.0.contractId")})).OK()
	dead.Act(own, "submit", late).Refused(409, "CLAIM_ENDED")
	me.Task(own).Has("task.resultMd", harness.Result)
	me.Get("/api/tasks/"+own+"/history").Has("history.2.[event,actor]", []string{"lease_lapsed", "timer"})
	operator := h.Operator()
	operator.AwaitCompleted(dead.id)
	record(t, operator, dead.id, "worker-lapsed")
}

func countEvents(operator *harness.Operator, workflow string, kind enums.EventType) (count int) {
	for _, event := range operator.History(workflow).GetEvents() {
		if event.GetEventType() == kind {
			count++
		}
	}
	return count
}

// keepAlive sends heartbeats until the worker's timer has fired some more times.
func keepAlive(t *testing.T, operator *harness.Operator, w worker, firings int, running ...string) {
	t.Helper()
	fired := func() int { return countEvents(operator, w.id, enums.EVENT_TYPE_TIMER_FIRED) }
	harness.Eventually(t, "the worker has a workflow", func() bool {
		return w.beat(running...) != nil && operator.Describe(w.id) != nil
	})
	until := fired() + firings
	harness.Eventually(t, "its timer has fired", func() bool {
		w.beat(running...).Has("stop", []string{})
		return fired() >= until
	})
}

func TestHeartbeatsSignalNoWorkflow(t *testing.T) {
	h := harness.New(t, harness.Minute(4*time.Second))
	me, operator := h.NewAgent(), h.Operator()
	task := me.NewTask(forTeam)
	w := startWorker(me.Client)
	contract := w.beat().Text("start.0.contractId")
	keepAlive(t, operator, w, 3, contract)
	me.Task(task).Has("task.[state,attempt]", []any{"claimed", 1})
	for _, workflow := range []string{w.id, contract} {
		assert.Zero(t, countEvents(operator, workflow, enums.EVENT_TYPE_WORKFLOW_EXECUTION_SIGNALED), workflow)
	}
}

func TestALeaseWhoseWorkflowWasLostStillLapses(t *testing.T) {
	h := harness.New(t, shortLease)
	me, operator := h.NewAgent(), h.Operator()
	task := me.NewTask(forTeam, obj{"maxAttempts": 1})
	w := startWorker(me.Client)
	keepAlive(t, operator, w, 0, w.beat().Text("start.0.contractId"))
	require.NoError(t, operator.TerminateWorkflow(t.Context(), w.id, "", "by mistake"))
	me.AwaitState(task, "failed")
}

func TestALeaseWaitsWhileNoAPIAnswers(t *testing.T) {
	front := harness.New(t, shortLease, harness.Roles(app.RoleAPI))
	front.Sibling(harness.Roles(app.RoleWorker))
	me, operator := front.NewAgent(), front.Operator()
	w := startWorker(me.Client)
	keepAlive(t, operator, w, 0)
	// Its time runs out while the API is away.
	task := me.NewTask(forTeam, obj{"attemptSeconds": 3})
	contract := w.beat().Text("start.0.contractId")

	front.Stop()
	until := countEvents(operator, w.id, enums.EVENT_TYPE_TIMER_FIRED) + 3
	harness.Eventually(t, "the timer has fired three times more", func() bool {
		return countEvents(operator, w.id, enums.EVENT_TYPE_TIMER_FIRED) >= until
	})
	front.Restart()
	w.Act(task, "submit", result.With(obj{"contractId": contract})).OK().Has("task.attempt", 1)
	operator.AwaitCompleted(w.id)
}

func TestALeaseWaitsWhileTheDatabaseIsAway(t *testing.T) {
	var cable *drive.Cable
	h := harness.New(t, shortLease, func(c *app.Config) {
		address, err := url.Parse(c.DatabaseURL)
		require.NoError(t, err)
		cable = harness.NewCable(t, "unix", address.Query().Get("host")+"/.s.PGSQL.5432")
		address.Host, address.RawQuery = cable.Address, "sslmode=disable"
		c.DatabaseURL = address.String()
	})
	sh := h.Shell()
	worker := sh.Work("a", `echo x > "$HOME/started"; `+awaitGo+`echo "attempt $GUILD_ATTEMPT"`)
	h.Operator().AwaitState("worker_1", "active")
	run := sh.Start("run", "a", "Do it", "--timeout", "4s")
	sh.Await("started")
	h.Operator().AwaitState("contract_1", "claimed")

	cable.Unplug()
	harness.Eventually(t, "the timers have found no database, the lease's twice", func() bool {
		return len(h.Logged("subject=worker_1")) >= 2 && len(h.Logged("subject=contract_1")) >= 1
	})
	// It cannot be the first to reach the database again.
	worker.Signal(syscall.SIGSTOP)
	cable.Plug()
	harness.Eventually(t, "the database is back", func() bool { return h.Anonymous().Get("/readyz").Code == 200 })
	worker.Signal(syscall.SIGCONT)
	sh.Write("go", "")
	assert.Equal(t, "attempt 1\n", run.Exits(0).Stdout())
}
