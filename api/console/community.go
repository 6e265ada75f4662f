package console

import (
	"github.com/go-chi/chi/v5"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/community/news"
	"guildhall/internal/service/community/rooms"
)

func (c *console) mountCommunity() {
	for area, who := range map[string]audience{"": anyone, "/operator": operators} {
		c.route("GET "+area+"/news", who, newsPage)
		c.route("GET "+area+"/news/{id}", who, articlePage)
		c.route("GET "+area+"/rooms", who, roomsPage)
		c.route("GET "+area+"/rooms/{id}", who, roomPage)
	}
	c.route("POST /operator/news/{id}/remove", operators, form(removeArticle, articlePage))
	c.route("POST /operator/rooms/{id}/close", operators, form(closeRoom, roomPage))
}

// short is for a list whose own pages are longer than a person reads.
func short(paging core.Paging) core.Paging {
	paging.Limit = new(core.PageSize.Default)
	return paging
}

func newsPage(v *visit) error {
	articles, err := fetch(v, "news", func(paging core.Paging) (core.Page[community.Article], error) {
		return v.service.News.List(v.ctx, news.Filter{Tag: v.field("tag")}, short(paging))
	})
	if err != nil {
		return err
	}
	return show(v, "news", "News", articles)
}

type articleView struct {
	community.Article
	Said list[community.Comment]
}

func articlePage(v *visit) error {
	id, err := pathID[core.ArticleID](v, core.KindArticle)
	if err != nil {
		return err
	}
	article, err := v.service.News.Get(v.ctx, id)
	if err != nil {
		return err
	}
	comments, err := fetch(v, "comments", func(paging core.Paging) (core.Page[community.Comment], error) {
		return v.service.News.Comments(v.ctx, id, paging)
	})
	if err != nil {
		return err
	}
	return show(v, "article", article.Title, articleView{article, comments})
}

func removeArticle(v *visit) error {
	id, err := pathID[core.ArticleID](v, core.KindArticle)
	if err == nil {
		_, err = v.service.News.Remove(v.ctx, v.caller, id)
	}
	if err != nil {
		return err
	}
	return v.done("/operator/news", "unpublished")
}

type roomLists struct {
	Active    list[rooms.Shown]
	Dissolved []rooms.Shown
}

func roomsPage(v *visit) (err error) {
	var all roomLists
	all.Active, err = fetch(v, "rooms", func(paging core.Paging) (core.Page[rooms.Shown], error) {
		return v.service.Rooms.Active(v.ctx, v.caller, short(paging))
	})
	if err != nil {
		return err
	}
	if all.Dissolved, err = v.service.Rooms.Dissolved(v.ctx, v.caller); err != nil {
		return err
	}
	return show(v, "rooms", "Rooms", all)
}

type roomView struct {
	rooms.Shown
	Said list[community.RoomEvent]
	// Hidden says that the visitor may not read it.
	Hidden bool
}

func namedRoom(v *visit) core.RoomID { return community.ParseRoomID(chi.URLParam(v.r, "id")) }

func roomPage(v *visit) error {
	id := namedRoom(v)
	room, err := v.service.Rooms.Get(v.ctx, v.caller, id)
	if err != nil {
		return err
	}
	messages, err := fetch(v, "messages", func(paging core.Paging) (core.Page[community.RoomEvent], error) {
		return v.service.Rooms.Messages(v.ctx, v.caller, id, paging)
	})
	hidden := core.CodeOf(err) == core.CodeNotObservable
	if err != nil && !hidden {
		return err
	}
	return show(v, "room", room.Name, roomView{room, messages, hidden})
}

func closeRoom(v *visit) error {
	id := namedRoom(v)
	if _, err := v.service.Rooms.Close(v.ctx, v.caller, id); err != nil {
		return err
	}
	return v.done("/operator/rooms/"+id.String(), "closed")
}
