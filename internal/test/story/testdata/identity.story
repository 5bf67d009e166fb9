# Whether it is still the same person: docs/reviews.md.

== An id that goes to a newcomer takes no account along
onboard 1 Zoe Weber zoe@a.example
settle
onboard 1 Piotr Oneill piotr@b.example
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "piotr@b.example", first_name from "Zoe" to "Piotr", last_name from "Weber" to "Oneill"
>   HR gives this id another first name and another address, Piotr Oneill at piotr@b.example, so it may mean someone else.
reject
onboard 1 Piotr Oneill piotr@b.example
update 1 Piotr Oneill piotr@b.example
wait 2d
> account zoe@a.example: Zoe Weber; of 1
offboard 1
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   HR gives this id another first name and another address, Piotr Oneill at piotr@b.example, so it may mean someone else.
cancel 1
approve
> account zoe@a.example: Piotr Oneill, piotr@b.example; of 1

== A newcomer on a leaver's id is approved, and gets their own login
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
settle
onboard 1 Piotr Oneill piotr@b.example
> review of 1, identity_change: make them an account
>   This id had the account zoe@a.example, of Zoe Weber. HR now gives it another first name and another address, so it may mean someone else.
approve
> account piotr@b.example: Piotr Oneill; of 1, made again

== A newcomer on a leaver's id does not get the login that the leaver's onboard gave
onboard 1 Zoe Weber zoe@a.example login=zweber
settle
offboard 1
settle
onboard 1 Piotr Oneill piotr@b.example
approve
> account piotr@b.example: Piotr Oneill; of 1, made again

== A newcomer on a leaver's id is rejected, and gets no account
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
settle
onboard 1 Piotr Oneill piotr@b.example
reject
wait 2d
again onboard 1 Piotr
onboard 1 Piotr Oneill piotr@b.example
> no account

== An offboard with another person's address is cancelled
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
offboard 1 ben@a.example
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the address of person 2.
cancel 1
again offboard
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1

== An offboard with another person's address is sent again without it
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
offboard 1 ben@a.example
settle
offboard 1
again offboard
> account ben@a.example: Ben Kato; of 2

== The doubt about an offboard stays when the other account has gone
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
offboard 1 ben@a.example
settle
offboard 2
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the address of person 2.

== An offboard with another account's login deletes nobody
onboard 1 Zoe Weber zoe@a.example
account bkato Ben Kato ben@a.example
offboard 1 login=bkato
> account bkato: Ben Kato, ben@a.example; unlinked
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the login of another account, bkato.
delete-by-hand bkato
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the login of another account, bkato.

== An offboard with another name deletes nobody
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1 Ben Kato
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but another name, Ben Kato.

== An address that a colleague gives up ends its review
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
update 1 ben@a.example
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "ben@a.example"
>   The new address is that of another account, ben@a.example.
update 2 ben.kato@a.example
wait 1h
> account ben@a.example: Ben Kato, ben.kato@a.example; of 2
> account zoe@a.example: Zoe Weber, ben@a.example; of 1

== A relative's leave that is scheduled ahead deletes nobody
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  1,Soren,Weber,soren@b.example,IT,2015-07-11,2027-03-05
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "soren@b.example", first_name from "Zoe" to "Soren"
>   HR gives this id another first name and another address, Soren Weber at soren@b.example, so it may mean someone else.
> due for 1: offboard at 2027-03-06 00:00:00Z
until 2027-03-07 09:00
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   HR gives this id another first name and another address, Soren Weber at soren@b.example, so it may mean someone else.
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1

== A relative's offboard for a later day deletes nobody
truth 1 works
onboard 1 Zoe Weber zoe@a.example
settle
mistaken offboard 1 Soren Weber soren@b.example on=2027-03-05
until 2027-03-07 09:00
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   HR gives this id another first name and another address, Soren Weber at soren@b.example, so it may mean someone else.

== An ordinary update does not clear a stranger's offboard
truth 1 works
onboard 1 Zoe Weber zoe@a.example
settle
mistaken offboard 1 Quinn Ivanova quinn@b.example
update 1 Zoe Weber zoe@a.example
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   HR gives this id another first name and another address, Quinn Ivanova at quinn@b.example, so it may mean someone else.

== A stranger's offboard that is cancelled leaves no former names
truth 1 works
onboard 1 Zoe Weber zoe@a.example
settle
mistaken offboard 1 Quinn Ivanova quinn@b.example
settle
cancel 1
> account zoe@a.example: Zoe Weber; of 1
show 1
> on record for 1: Zoe, Weber, zoe@a.example

== A stranger's row that is corrected leaves no former names
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1
show 1
> on record for 1: Zoe, Weber, zoe@a.example

== Someone who comes back with another account's address is asked about
onboard 1 Zoe Weber zoe@a.example
account zlind Zoe Lind zoe.lind@a.example
offboard 1
settle
onboard 1 Zoe Weber zoe.lind@a.example
> account zlind: Zoe Lind, zoe.lind@a.example; unlinked
> review of 1, identity_change: make them an account
>   They come back with a new address, zoe.lind@a.example, which another account has.
