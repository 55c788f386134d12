package main

import (
	"context"
	"maps"
	"slices"
	"strings"

	"go.temporal.io/server/common/persistence"
	"go.temporal.io/server/common/persistence/client"
	"go.temporal.io/server/service/history/tasks"

	"github.com/e911twin/e911twin/internal/infra/temporalconn"
)

// persistenceProvider gives Temporal its usual persistence, with executions in place of the execution manager.
func persistenceProvider(unlisted string) client.FactoryProviderFn {
	return func(params client.NewFactoryParams) client.Factory {
		return persistenceFactory{client.FactoryProvider(params), unlisted}
	}
}

type persistenceFactory struct {
	client.Factory
	unlisted string
}

func (f persistenceFactory) NewExecutionManager() (persistence.ExecutionManager, error) {
	manager, err := f.Factory.NewExecutionManager()
	return executions{manager, f.unlisted}, err
}

// executions stores workflows, but leaves out some of the tasks that Temporal queues for itself with them.
type executions struct {
	persistence.ExecutionManager
	// unlisted is the type of workflow to keep out of 'temporal workflow list'. Its histories can still be read by id.
	unlisted string
}

type tasksByCategory = map[tasks.Category][]tasks.Task

func (e executions) CreateWorkflowExecution(
	ctx context.Context, request *persistence.CreateWorkflowExecutionRequest,
) (*persistence.CreateWorkflowExecutionResponse, error) {
	filtered := *request
	snapshot := &filtered.NewWorkflowSnapshot
	snapshot.Tasks = e.withoutNeedlessListing(snapshot.ExecutionInfo.GetWorkflowTypeName(), snapshot.Tasks)
	return e.ExecutionManager.CreateWorkflowExecution(ctx, &filtered)
}

func (e executions) UpdateWorkflowExecution(
	ctx context.Context, request *persistence.UpdateWorkflowExecutionRequest,
) (*persistence.UpdateWorkflowExecutionResponse, error) {
	filtered := *request
	mutation := &filtered.UpdateWorkflowMutation
	mutation.Tasks = e.withoutNeedlessListing(mutation.ExecutionInfo.GetWorkflowTypeName(), mutation.Tasks)
	return e.ExecutionManager.UpdateWorkflowExecution(ctx, &filtered)
}

// withoutNeedlessListing lists a workflow when it starts and when it closes, or never if it is unlisted. The twin sets
// no search attributes, so an update in between would only add the worker's build id.
func (e executions) withoutNeedlessListing(workflowType string, all tasksByCategory) tasksByCategory {
	listing := all[tasks.CategoryVisibility]
	if len(listing) == 0 {
		return all
	}
	kept := maps.Clone(all)
	kept[tasks.CategoryVisibility] = slices.DeleteFunc(slices.Clone(listing), func(task tasks.Task) bool {
		_, isUpdate := task.(*tasks.UpsertExecutionVisibilityTask)
		return isUpdate || workflowType == e.unlisted
	})
	if len(kept[tasks.CategoryVisibility]) == 0 {
		delete(kept, tasks.CategoryVisibility)
	}
	return kept
}

// GetHistoryTasks hides the timers that would delete finished cutovers. A namespace has one retention for all its
// workflows, and a cutover's verdict has to outlast the calls' histories. Hiding the timers as they are read, and not
// as they are written, also saves the cutovers that finished under an earlier release.
func (e executions) GetHistoryTasks(
	ctx context.Context, request *persistence.GetHistoryTasksRequest,
) (*persistence.GetHistoryTasksResponse, error) {
	response, err := e.ExecutionManager.GetHistoryTasks(ctx, request)
	if err != nil {
		return nil, err
	}
	response.Tasks = slices.DeleteFunc(response.Tasks, func(task tasks.Task) bool {
		_, deletes := task.(*tasks.DeleteHistoryEventTask)
		return deletes && strings.HasPrefix(task.GetWorkflowID(), temporalconn.CutoverIDPrefix)
	})
	return response, nil
}
